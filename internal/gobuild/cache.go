// Package gobuild makes a plugin from a model's Go source, with the Go toolchain
// and nothing else, and keeps it until the source changes.
package gobuild

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tirage-sim/tirage/internal/system/cachedir"
	"github.com/tirage-sim/tirage/internal/system/cachedir/checked"
)

// Plugin is a model that has been built.
type Plugin struct {
	Path   string
	Sum    string // of that file
	Inputs inputs
}

// Build returns the plugin of a Go file or folder. It calls announce if it has to be built.
func Build(ctx context.Context, path string, announce func()) (*Plugin, error) {
	return buildOnce(ctx, path, false, announce)
}

// BuildAdjoint is Build for the plugin that also yields derivatives.
func BuildAdjoint(ctx context.Context, path string, announce func()) (*Plugin, error) {
	return buildOnce(ctx, path, true, announce)
}

func buildOnce(ctx context.Context, path string, adjoint bool, announce func()) (*Plugin, error) {
	source, err := findSource(path)
	if err != nil {
		return nil, err
	}
	cache, err := cachedir.Find("models")
	if err != nil {
		return nil, err
	}
	folder := filepath.Join(cache, digest([]byte(source.path+"\n"+toolDigest()+"\n"+targetKey())))
	if adjoint {
		folder += "-adjoint"
	}
	if p := cached(folder); p != nil {
		return p, nil
	}
	announce()
	unlock, err := lockUnless(ctx, folder)
	if err != nil {
		return nil, err
	}
	defer unlock()
	if p := cached(folder); p != nil { // another process was at it
		return p, nil
	}
	removeUnused(cache, 30*24*time.Hour)
	removeUnused(folder, 24*time.Hour) // until then, a run may start an older plugin again
	tirage, err := unpack(cache)
	if err != nil {
		return nil, err
	}
	p, err := buildPlugin(ctx, source, folder, tirage, adjoint)
	if err != nil {
		return nil, err
	}
	manifest, _ := json.Marshal(p) // strings always can be
	return p, checked.Write(filepath.Join(folder, manifestName), manifest)
}

const manifestName = "manifest"

// cached returns the plugin in a folder, if it is whole and nothing that it was built from has changed.
func cached(folder string) *Plugin {
	p := new(Plugin)
	if json.Unmarshal(checked.Read(filepath.Join(folder, manifestName)), p) != nil ||
		!p.Inputs.unchanged() || unix.Access(p.Path, unix.X_OK) != nil || !p.whole() {
		return nil
	}
	touch(folder)
	touch(p.Path)
	return p
}

// wholeFiles has the plugins whose sums this process has checked, so that a loop of short runs reads each once.
var wholeFiles sync.Map

func (p *Plugin) whole() bool {
	info, err := os.Stat(p.Path)
	if err != nil {
		return false
	}
	key := fmt.Sprint(p.Path, p.Sum, info.Size(), info.ModTime())
	if _, known := wholeFiles.Load(key); known {
		return true
	} else if checked.Sum(p.Path) != p.Sum {
		return false
	}
	wholeFiles.Store(key, true)
	return true
}

// touch keeps removeUnused away. A cache that cannot be written is not cleaned either.
// Once an hour is enough, and a new time makes a plugin look changed.
func touch(path string) {
	if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > time.Hour {
		_ = os.Chtimes(path, time.Now(), time.Now())
	}
}

func removeUnused(folder string, age time.Duration) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > age {
			_ = os.RemoveAll(filepath.Join(folder, entry.Name()))
		}
	}
}

func lock(folder string) (unlock func(), err error) { return lockUnless(context.Background(), folder) }

// lockUnless makes a folder and waits for its lock. Where the file system has no locks, it goes on without.
func lockUnless(ctx context.Context, folder string) (unlock func(), err error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	touch(folder)
	file, err := os.Open(folder)
	if err != nil {
		return nil, err
	}
	for errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK) {
		select {
		case <-ctx.Done():
			return nil, errors.Join(context.Cause(ctx), file.Close())
		case <-time.After(50 * time.Millisecond):
		}
	}
	return func() { _ = file.Close() }, nil
}
