package gobuild

import (
	"context"
	"encoding/json"
	"go/build"
	goversion "go/version"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/system/cachedir"
)

// variables are those of the environment that can change a plugin. The user's GOOS and GOARCH cannot: it is for this machine.
var variables = []string{
	"GOAMD64", "GOARM64", "GO386", "GOARM", "GOPPC64", "GORISCV64", "GOMIPS", "GOMIPS64",
	"GOFLAGS", "GOWORK", "GOEXPERIMENT", "GOFIPS140", "GOCOMPILEDEBUG", "GOTOOLCHAIN", "CGO_ENABLED",
}

// targetKey keeps apart, in a cache that machines share, the plugins of each kind of machine and each environment.
func targetKey() string {
	key := []string{runtime.GOOS, runtime.GOARCH, settingsFile()}
	for _, name := range variables {
		key = append(key, os.Getenv(name))
	}
	return strings.Join(key, "\n")
}

// settingsFile is where `go env -w` writes.
func settingsFile() string {
	if file := os.Getenv("GOENV"); file != "" {
		return file
	}
	folder, err := os.UserConfigDir()
	if err != nil {
		return "off"
	}
	return filepath.Join(folder, "go", "env")
}

// settings is what `go env` says.
type settings struct {
	GOVERSION, GOROOT, GOFLAGS, GOWORK, GOCACHE, GOMODCACHE string
	Cgo                                                     string `json:"CGO_ENABLED"`
}

// settings asks with the user's own environment, as `go test` would have it in a folder.
func (t toolchain) settings(ctx context.Context, folder string, env ...string) (s settings, err error) {
	t.folder, t.env = folder, env
	out, err := t.run(ctx, "env", "-json", "GOVERSION", "GOROOT", "GOFLAGS", "GOWORK", "GOCACHE", "GOMODCACHE", "CGO_ENABLED")
	if err == nil {
		err = json.Unmarshal(out, &s)
	}
	return s, err
}

var release = lazy.Regexp(`go1\.\d+`)

func (s settings) tooOld() bool {
	return goversion.Compare(release().FindString(s.GOVERSION), goversion.Lang("go"+GoVersion)) < 0
}

// ownFolders gives the go command folders in Tirage's cache, where it cannot have its usual ones in the user's home.
func (s settings) ownFolders(cache string) (env []string) {
	if !filepath.IsAbs(s.GOCACHE) || !cachedir.Writable(s.GOCACHE) {
		env = append(env, "GOCACHE="+filepath.Join(cache, "go-build"))
	}
	if _, err := os.Stat(s.GOMODCACHE); err != nil && !cachedir.CanMake(s.GOMODCACHE) {
		env = append(env, "GOPATH="+filepath.Join(cache, "go"), "GOMODCACHE="+filepath.Join(cache, "go", "pkg", "mod"))
	}
	return env
}

// goFlags is what Tirage follows of GOFLAGS.
type goFlags struct{ tags, mod string }

var goFlag = lazy.Regexp(`'[^']*'|"[^"]*"|\S+`)

// flags refuses those that would change the program in a way that Tirage cannot see. The rest do not change what it computes.
func (s settings) flags() (f goFlags, err error) {
	for _, flag := range goFlag().FindAllString(s.GOFLAGS, -1) {
		switch name, value, _ := strings.Cut(strings.TrimLeft(strings.Trim(flag, `'"`), "-"), "="); {
		case name == "tags":
			f.tags = value
		case name == "mod":
			f.mod = value
		case value == "":
		case name == "overlay", name == "modfile", name == "toolexec", name == "asmflags",
			name == "ldflags" && strings.Contains(value, "-X"), name == "gcflags" && unseenGCFlag().MatchString(value):
			return f, fault.Inputf("GOFLAGS has %s, which Tirage cannot follow, so it would build other code than `go test` does; take it out of GOFLAGS", flag)
		}
	}
	return f, nil
}

var unseenGCFlag = lazy.Regexp(`-lang|loopvar`)

// constraints returns what chooses among a package's files: the tags of the user, of the processor and of Go's version.
func (t *toolchain) constraints(ctx context.Context) (*build.Context, error) {
	const format = `{{join context.BuildTags " "}} {{join context.ToolTags " "}} {{join context.ReleaseTags " "}}`
	out, err := t.run(ctx, append(append([]string{"list", "-f", format}, t.flags...), "unsafe")...)
	return &build.Context{GOOS: runtime.GOOS, GOARCH: runtime.GOARCH, Compiler: "gc", BuildTags: strings.Fields(string(out))}, err
}
