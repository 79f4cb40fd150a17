// Package outline finds the names that a model declares, for `tirage list` and the shell's completion.
// Pressing Tab in someone else's folder must be safe, so it starts no program but Tirage itself, and builds nothing.
package outline

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/tomlfile"
)

// Of describes a model as far as that is safe. Of a plugin program it knows nothing.
func Of(ctx context.Context, h *framework.Host, model string) framework.Description {
	entries := h.Models()
	i := slices.IndexFunc(entries, func(e framework.Entry) bool { return e.Name == model })
	if i < 0 {
		return ofSource(model)
	}
	if file := entries[i].Source; file != "bundled" {
		keys := registered(file, model)
		if keys["source"] != "" {
			return ofSource(beside(file, keys["source"]))
		}
		if keys["bundled"] == "" && keys["declaration"] == "" {
			return framework.Description{}
		}
	}
	if d, err := h.Describe(ctx, model); err == nil {
		return *d
	}
	return framework.Description{}
}

// Models lists the registered models. One in Go whose entry has no doc gets its package's comment.
func Models(h *framework.Host) []framework.Entry {
	entries := h.Models()
	for i, e := range entries {
		if e.Doc != "" || e.Source == "bundled" {
			continue
		}
		if source := registered(e.Source, e.Name)["source"]; source != "" {
			entries[i].Doc = ofSource(beside(e.Source, source)).Doc
		}
	}
	return entries
}

// beside resolves a path that a registry's file gives.
func beside(file, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(file), path)
}

// registered has the keys of a model's entry that hold text. The host has checked the file already.
func registered(file, model string) map[string]string {
	keys := map[string]string{}
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() {
		return keys // a pipe might tell the host one thing and us another
	}
	top, err := tomlfile.Load(file)
	if err != nil {
		return keys
	}
	_ = top.Read(tomlfile.Fields{"models": func(models tomlfile.Value) error {
		return models.Entries(func(entry tomlfile.Value) error {
			if entry.Key != model {
				return nil
			}
			return entry.Entries(func(v tomlfile.Value) error {
				keys[v.Key], _ = v.Text()
				return nil
			})
		})
	}})
	return keys
}
