// Package clsource joins OpenCL C sources with the kernel library into programs.
package clsource

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/device"
	"github.com/tirage-sim/tirage/kernels"
	"github.com/tirage-sim/tirage/rngapi"
)

// Target is what the kernel library is compiled for.
type Target struct {
	Lanes     int // 1, 2, 4, 8 or 16
	Single    bool
	Generator rngapi.Generator
	Defines   []string // each "NAME value"
}

// File is source text, and the name under which a compiler's messages show it.
type File struct{ Name, Text string }

// Library is the file that includes one of the kernel library's.
func Library(name string) File {
	return File{Name: "tirage", Text: fmt.Sprintf("#include \"tirage/%s\"", name)}
}

// Program puts the lane types and streams in front of the files, and pastes in
// the library files that they include. Other includes are left to the compiler.
func Program(t Target, files ...File) device.Program {
	var text strings.Builder
	options := "-cl-std=CL1.2 -w"
	single := 0
	if t.Single {
		options += " -cl-single-precision-constant"
		single = 1
	}
	for _, define := range append([]string{
		fmt.Sprint("LANES ", t.Lanes),
		fmt.Sprint("TIRAGE_SINGLE ", single),
		"TIRAGE_" + strings.ToUpper(t.Generator.String()) + " 1",
		fmt.Sprint("TIRAGE_STATE_WORDS ", StateWords),
		fmt.Sprint("TIRAGE_JUMP_WORDS ", len(t.Generator.Jump(0, 0).Words())),
		fmt.Sprint("TIRAGE_JUMP_POWERS ", jumpPowers),
	}, t.Defines...) {
		fmt.Fprintln(&text, "#define", define)
	}
	p := paster{text: &text, done: map[string]bool{}}
	for _, file := range append([]File{Library("lanes.cl"), Library("stream.cl")}, files...) {
		p.paste(file, nil, false)
	}
	return device.Program{Source: text.String(), Options: options}
}

var (
	include   = regexp.MustCompile(`^\s*#\s*include\s*["<](tirage/[^">]+)[">]`)
	condition = regexp.MustCompile(`^\s*#\s*(if|endif)`)
)

type paster struct {
	text *strings.Builder
	done map[string]bool // files pasted outside any #if, which need no second copy
}

// paste writes a file that the open library files led to.
func (p paster) paste(file File, open []string, conditional bool) {
	name := strconv.Quote(file.Name)
	fmt.Fprintf(p.text, "#line 1 %s\n", name)
	depth := 0
	if len(open) > 0 {
		depth = -1 // a library file's include guard is no condition
	}
	for i, line := range strings.Split(file.Text, "\n") {
		if !strings.Contains(line, "#") {
			fmt.Fprintln(p.text, line)
			continue
		}
		if m := condition.FindStringSubmatch(line); m != nil && m[1] == "if" {
			depth++
		} else if m != nil {
			depth--
		}
		if m := include.FindStringSubmatch(line); m != nil {
			p.include(m[1], open, conditional || depth > 0)
		} else {
			fmt.Fprintln(p.text, line)
		}
		// The compiler ignores a #line in a branch that it skips, so every
		// directive that may end one is followed by another.
		if strings.HasPrefix(strings.TrimSpace(line), "#") && !strings.HasSuffix(line, `\`) {
			fmt.Fprintf(p.text, "#line %d %s\n", i+2, name)
		}
	}
}

func (p paster) include(name string, open []string, conditional bool) {
	if p.done[name] || slices.Contains(open, name) {
		return
	}
	text, err := kernels.FS.ReadFile(name)
	if err != nil {
		fmt.Fprintf(p.text, "#error the kernel library has no file %q; docs/kernel-api.md lists its files\n", name)
		return
	}
	p.done[name] = !conditional
	p.paste(File{name, string(text)}, append(open, name), conditional)
}
