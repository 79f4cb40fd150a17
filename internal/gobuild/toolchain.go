package gobuild

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/system/cachedir"
	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/load"
)

// toolchain runs the go command.
type toolchain struct {
	program string
	folder  string   // to run in
	env     []string // beyond the user's
	flags   []string // for list and build
}

// findGo returns the path of the go command, or is empty.
func findGo() string {
	for _, name := range []string{"go", filepath.Join(os.Getenv("GOROOT"), "bin", "go")} {
		if program, err := exec.LookPath(name); err == nil {
			return program
		}
	}
	return ""
}

func findToolchain(folder string) (*toolchain, error) {
	if program := findGo(); program != "" {
		return &toolchain{program: program, folder: folder, env: []string{"CGO_ENABLED=0", "GOWORK=off", "GOFLAGS=-buildvcs=false"}}, nil
	}
	return nil, fault.Inputf("a model in Go needs the go command (%s or later) on the PATH; install it, or make a plugin elsewhere with `tirage build`", GoVersion)
}

var (
	packageLine = lazy.Regexp(`(?m)^# .*\n`)
	sourceFile  = lazy.Regexp(`(?m)^(\s*)(\S[^:\n]*\.go):(\d)`)
)

// run returns what the command prints. If it fails, the error has Go's own words.
func (t *toolchain) run(ctx context.Context, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, t.program, args...)
	cmd.Dir = t.folder
	cmd.Env = append(append(cmd.Environ(), "GO111MODULE=on", "GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH), t.env...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	var messages bytes.Buffer
	cmd.Stderr = &messages
	out, err := cmd.Output()
	switch {
	case err == nil:
		return out, nil
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case !errors.As(err, new(*exec.ExitError)):
		return nil, fmt.Errorf("cannot run %s: %w", t.program, err)
	}
	text := strings.TrimSpace(t.fromHere(packageLine().ReplaceAllString(messages.String(), "")))
	if strings.Contains(text, "package "+version.Module+"/") {
		text += "\nOf Tirage, a model can import rngapi, distapi, distapi/draw, events, events/process and framework/model."
	}
	if !sourceFile().MatchString(text) {
		return nil, fmt.Errorf("the go command failed:\n%s", text)
	}
	return nil, fault.Inputf("it does not compile:\n%s", text)
}

// fromHere makes the paths in Go's messages start from the user's folder.
func (t *toolchain) fromHere(messages string) string {
	return sourceFile().ReplaceAllStringFunc(messages, func(match string) string {
		parts := sourceFile().FindStringSubmatch(match)
		path := parts[2]
		if !filepath.IsAbs(path) {
			path = filepath.Join(t.folder, path)
		}
		if here, err := os.Getwd(); err == nil {
			if near, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(near) {
				path = "./" + near
			}
		}
		return parts[1] + path + ":" + parts[3]
	})
}

// list compiles some packages or files, and lists them after all that they import.
func (t *toolchain) list(ctx context.Context, patterns ...string) (listed []load.Listed, err error) {
	out, err := t.run(ctx, append(append([]string{"list", "-export", "-deps", "-json=" + load.ListedFields}, t.flags...), patterns...)...)
	for decoder := json.NewDecoder(bytes.NewReader(out)); err == nil && decoder.More(); {
		listed = append(listed, load.Listed{})
		err = decoder.Decode(&listed[len(listed)-1])
	}
	return listed, err
}

// isModelCode picks the packages that a replication may call.
func isModelCode(l load.Listed) bool {
	ours, isOurs := strings.CutPrefix(l.ImportPath, version.Module+"/")
	if !isOurs {
		return !l.Standard
	}
	return !strings.HasPrefix(ours, "internal/") || strings.HasPrefix(ours, "internal/translate/") || strings.HasPrefix(ours, "internal/compute/")
}

// LoadOwn type-checks packages of the checkout of Tirage that holds a folder, for go generate.
func LoadOwn(ctx context.Context, folder string, patterns ...string) (*load.Program, error) {
	t, err := findToolchain(folder)
	if err != nil {
		return nil, err
	}
	listed, err := t.list(ctx, append(slices.Clip(patterns), version.Module+"/internal/translate/portable")...)
	if err != nil {
		return nil, err
	}
	cache, _ := cachedir.Find(filepath.Join("models", "tirage-"+toolDigest(), "types")) // it works without
	return load.Check(listed, load.Options{Whole: isModelCode, Read: read, Cache: cache})
}
