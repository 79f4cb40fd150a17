package framework

import (
	"bytes"
	"context"
	"fmt"
	"os"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Build writes the plugin of a model in Go to a file. A registry can name it as
// a command, on any machine of this kind: it needs neither Go nor the source.
func (h *Host) Build(ctx context.Context, model, path string) error {
	if entry, err := h.registry.Find(model); err == nil && entry.GoSource == "" {
		return fault.Inputf("model %s is a plugin already; give a Go file or folder, or a model that is registered with source", model)
	}
	entry, session, err := h.forCall().Models.Open(ctx, model) // which checks the declaration
	if err != nil {
		return err
	}
	defer session.Close()
	if reason := session.Kernel.Untranslated(); reason != "" {
		session.Notices.Once(notice.Model, fmt.Sprintf("Model %s will run on the slower Go back end: %s", model, reason))
	}
	for _, p := range session.Declaration.Parameters {
		if p.File != "" {
			session.Notices.Once(notice.Model, fmt.Sprintf("The default of %s is %s; put that file beside the plugin, or set %[1]s in the registry's defaults", p.Name, p.File))
		}
	}
	if old, err := os.ReadFile(path); err == nil && len(old) > 0 && !bytes.Contains(old, []byte(wire.CookieKey)) {
		return fault.Inputf("%s exists and is no plugin; name another file", path)
	}
	program, err := os.ReadFile(entry.Command.Path)
	if err != nil {
		return err
	}
	if err := textfile.Write(path, program); err != nil {
		return err
	}
	return os.Chmod(path, 0o755)
}
