// Package plugins finds, builds, starts and calls the plugins of models.
package plugins

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/plugins/registry"
	"github.com/tirage-sim/tirage/internal/gobuild"
	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Loader opens models by name.
type Loader struct {
	Registry registry.Registry
	Pool     *plugin.Pool
	Notices  *notice.Board
}

// Open starts the plugin of a model, and builds it first if need be.
func (l Loader) Open(ctx context.Context, model string) (registry.Entry, *plugin.Session, error) {
	entry, err := l.Registry.Find(model)
	if err != nil {
		return entry, nil, err
	}
	if entry.Replaces {
		l.Notices.Once(notice.Model, fmt.Sprintf("Model %s is the one of %s, not the bundled one", model, entry.Source))
	}
	if entry.GoSource != "" {
		built, err := gobuild.Build(ctx, entry.GoSource, func() {
			l.Notices.Say(notice.Progress, fmt.Sprintf("Building %s with Go", entry.Name))
		})
		if err != nil {
			return entry, nil, fault.OfModel(entry.Name, err)
		}
		entry.Command.Path = built.Path
	}
	session, err := l.Pool.Open(ctx, entry.Command)
	if err != nil {
		return entry, nil, fault.OfModel(model, err)
	}
	session.Notices = l.Notices
	for _, p := range session.Parameters {
		p.File = datafile.Beside(folderOf(entry), p.File)
	}
	return entry, session, nil
}

// folderOf is where a model's own data files lie: beside its source, or else its program.
func folderOf(entry registry.Entry) string {
	path := cmp.Or(entry.GoSource, entry.Command.Path)
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return path
	}
	return filepath.Dir(path)
}

// OpenAdjoint starts a plugin like that of a model, whose replications also yield the slopes of an estimate.
// It ends with its session. If there can be none, whyNot says why, and there is no session.
func (l Loader) OpenAdjoint(ctx context.Context, model string, a *wire.Adjoint, rows map[string]uint32) (s *plugin.Session, whyNot string, err error) {
	entry, err := l.Registry.Find(model)
	if err != nil {
		return nil, "", err
	}
	if entry.Plugin != "" {
		if entry.GoSource, err = gobuild.BundledSource(entry.Plugin); err != nil {
			return nil, err.Error(), nil
		}
	}
	if entry.GoSource == "" {
		return nil, "its kernel is not translated from Go source", nil
	}
	built, err := gobuild.BuildAdjoint(ctx, entry.GoSource, func() {
		l.Notices.Say(notice.Progress, fmt.Sprintf("Building the adjoint of %s with Go", entry.Name))
	})
	if ctx.Err() != nil {
		return nil, "", context.Cause(ctx)
	} else if err != nil {
		return nil, err.Error(), nil
	}
	s, err = l.Pool.Open(ctx, plugin.Command{Path: built.Path, Folder: entry.Command.Folder, Source: entry.Command.Source, Adjoint: a, Rows: rows})
	if err != nil {
		return nil, "", fault.OfModel(model, err)
	}
	if whyNot := s.Kernel.Untranslated(); whyNot != "" {
		s.Close()
		return nil, whyNot, nil
	}
	s.Notices = l.Notices
	return s, "", nil
}
