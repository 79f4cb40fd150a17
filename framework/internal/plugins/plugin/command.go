// Package plugin is the host's side of the plugin protocol. It trusts a plugin
// with the machine, but checks every answer and outlives every crash.
package plugin

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/system/child"
)

// Command says how to start a plugin.
type Command struct {
	Path         string // empty for this program
	Args         []string
	Folder       string // to run in
	SHA256       string // of the file at Path; optional
	StartTimeout time.Duration
	Source       string            // that the program was built from, if Tirage built it
	Adjoint      *wire.Adjoint     // to ask of it
	Rows         map[string]uint32 // of the parameters that its outputs follow
}

// identity names the model, and the edition of it that the command would start now.
func (c Command) identity() (model, edition string) {
	edition = fmt.Sprintf("%q %q %q %q", c.Path, c.Args, c.Folder, c.SHA256)
	model = edition
	if c.Source != "" {
		return fmt.Sprintf("%q %q", c.Source, c.Folder), edition // the path of a built plugin changes with its source
	}
	if c.Path == "" {
		return model, edition
	}
	program, _ := exec.LookPath(c.Path)
	if file, err := os.Stat(program); err == nil {
		edition += fmt.Sprint(" ", file.Size(), file.ModTime().UnixNano())
	}
	return model, edition
}

// resolve finds the program and checks that it is the one that was registered.
func (c Command) resolve() (string, error) {
	if c.Path == "" {
		return child.Self()
	}
	path, err := exec.LookPath(c.Path)
	switch info, missing := os.Stat(c.Path); {
	case err == nil:
	case errors.Is(err, exec.ErrNotFound), errors.Is(err, exec.ErrDot), errors.Is(missing, fs.ErrNotExist):
		if strings.Contains(filepath.Base(c.Path), " ") {
			return "", fault.Inputf("its plugin %q is not found; a command is one program, and its arguments go in args = [...]", c.Path)
		}
		return "", fault.Inputf("its plugin %s is not found; build it, or mend the command in the registry", c.Path)
	case missing != nil:
		return "", fault.Inputf("its plugin cannot be reached: %w", missing)
	case info.IsDir():
		return "", fault.Inputf("its plugin %s is a folder; name the program in the registry", c.Path)
	default:
		return "", fault.Inputf("its plugin %s is not executable; run chmod +x on it", c.Path)
	}
	if c.SHA256 == "" {
		return path, nil
	}
	sum, err := checksum(path)
	if err == nil && !strings.EqualFold(sum, c.SHA256) {
		err = fault.Inputf("its plugin %s has the sha256 %s, not the registry's %s, and was not started; "+
			"if you trust the file, update the registry", path, sum, c.SHA256)
	}
	return path, err
}

// Digest identifies the program, its arguments and the files that they name, such as a script.
// It is empty for this program.
func (c Command) Digest() string {
	if c.Path == "" {
		return ""
	}
	hash := sha256.New()
	program, _ := exec.LookPath(c.Path)
	fmt.Fprintf(hash, "%q", c.Args)
	for i, path := range append([]string{program}, c.Args...) {
		if i > 0 && !filepath.IsAbs(path) {
			path = filepath.Join(c.Folder, path)
		}
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() <= largestDigested {
			sum, _ := checksum(path) // one that cannot be read counts by its name alone
			fmt.Fprint(hash, sum)
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// largestDigested passes over files that are data rather than programs, and would hold up a run.
const largestDigested = 1 << 28

func checksum(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}
