package plugin

import (
	"debug/buildinfo"
	"os"
	"os/exec"
	"slices"
)

// InGo reports whether the plugin is a Go program, or a wrapper that is given one.
// Messages about any other must not speak of Go.
func (s *Session) InGo() bool {
	if s.command.Path == "" || s.Kernel.Translated() {
		return true
	}
	path, _ := exec.LookPath(s.command.Path)
	return slices.ContainsFunc(append([]string{path}, s.command.Args...), func(path string) bool {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return false
		}
		_, err := buildinfo.ReadFile(path)
		return err == nil
	})
}
