// Package clsource joins OpenCL C sources with the kernel library into programs.
package clsource

import (
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/tirage-sim/tirage/internal/compute/cltext"
	"github.com/tirage-sim/tirage/rngapi"
)

// Target is what the kernel library is compiled for.
type Target struct {
	Lanes     int // 1, 2, 4, 8 or 16
	Single    bool
	Generator rngapi.Generator
	Defines   []string // each "NAME value"
}

// diagnostics silence the compiler's warnings, except those that mean undefined
// results. The option -w would silence these too.
const diagnostics = `#pragma clang diagnostic ignored "-Weverything"
#pragma clang diagnostic error "-Wimplicit-function-declaration"
#pragma clang diagnostic error "-Wimplicit-int"
#pragma clang diagnostic error "-Wincompatible-pointer-types"
#pragma clang diagnostic ignored "-Wincompatible-pointer-types-discards-qualifiers"
#pragma clang diagnostic error "-Wint-conversion"
#pragma clang diagnostic error "-Wpointer-integer-compare"
#pragma clang diagnostic error "-Wreturn-type"
#pragma clang diagnostic error "-Wundefined-internal"
#pragma clang diagnostic error "-Wuninitialized"
`

const libraryName = "tirage"

// File is source text, and the name under which a compiler's messages show it.
type File struct{ Name, Text string }

// Library is the file that includes one of the kernel library's. Of the macros
// that earlier files define, it sees only those that start with TIRAGE_.
func Library(name string) File {
	return File{Name: libraryName, Text: fmt.Sprintf("#include \"tirage/%s\"", name)}
}

// Program is OpenCL C source, with the options to build it with.
type Program struct {
	Source, Options string
	ReadsFiles      bool // it includes some that are not the library's, so the source alone does not fix it
}

// Assemble puts the lane types and streams in front of the files, and pastes in
// the library files that they include. Other includes are left to the compiler.
func Assemble(t Target, files ...File) Program {
	key := fmt.Sprint(t, len(files), files)
	if last := assembled.Load(); last != nil && last.key == key {
		return last.Program
	}
	p := assemble(t, files)
	assembled.Store(&keyedProgram{key, p})
	return p
}

// assembled is the last program, which a search or a loop of short runs asks for again and again.
var assembled atomic.Pointer[keyedProgram]

type keyedProgram struct {
	key string
	Program
}

func assemble(t Target, files []File) Program {
	var text strings.Builder
	text.Grow(1 << 18) // most programs, without a copy
	text.WriteString(diagnostics)
	options := "-cl-std=CL1.2"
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
	p := &paster{text: &text, done: map[string]bool{}}
	for _, file := range append([]File{Library("lanes.cl"), Library("stream.cl")}, files...) {
		if file.Name == libraryName {
			p.restoreMacros()
		} else if line := cltext.UnclosedBrace(file.Text); line > 0 {
			// The compiler would blame every function that follows, in other files.
			source := lineDirective(line, file.Name) + "#error a } is missing in the block that opens on this line\n"
			return Program{Source: source, Options: options}
		}
		p.paste(file, nil, false)
	}
	return Program{Source: text.String(), Options: options, ReadsFiles: p.readsFiles}
}
