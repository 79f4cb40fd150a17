package clsource

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/compute/cltext"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/kernels"
)

var (
	libraryFile = lazy.Regexp(`^["<](tirage/[^">]+)[">]`)
	macroName   = lazy.Regexp(`^\w+`)
)

// paster replaces includes of the library by its text, and keeps the compiler's
// count of lines true to each file.
type paster struct {
	text   *strings.Builder
	done   map[string]bool // files pasted outside any #if, which need no second copy
	macros []string        // changed outside the library

	readsFiles bool
}

func lineDirective(line int, file string) string {
	return fmt.Sprintf("#line %d %q\n", line, file)
}

// paste writes a file that the open library files led to.
func (p *paster) paste(file File, open []string, conditional bool) {
	p.text.WriteString(lineDirective(1, file.Name))
	depth := 0
	if len(open) > 0 {
		depth = -1 // a library file's include guard is no condition
	}
	for l := range cltext.Lines(file.Text) {
		directive, argument := l.Directive()
		switch directive {
		case "if", "ifdef", "ifndef":
			depth++
		case "endif":
			depth--
		case "define", "undef":
			if name := macroName().FindString(argument); len(open) == 0 && name != "" && !strings.HasPrefix(name, "TIRAGE_") {
				p.macros = append(p.macros, name)
				fmt.Fprintf(p.text, "#pragma push_macro(%q)\n%s", name, lineDirective(l.First, file.Name))
			}
		case "include":
			if m := libraryFile().FindStringSubmatch(argument); m != nil {
				p.include(m[1], open, conditional || depth > 0)
				p.text.WriteString(lineDirective(l.Next, file.Name))
				continue
			}
			p.readsFiles = true
		}
		p.text.WriteString(l.Text)
		// The compiler ignores a #line in a branch that it skips, so every
		// directive that may end one is followed by another.
		if cltext.EndsBranch(directive) {
			p.text.WriteString(lineDirective(l.Next, file.Name))
		}
	}
}

func (p *paster) include(name string, open []string, conditional bool) {
	if p.done[name] || slices.Contains(open, name) {
		return
	}
	text, found := kernels.Source(name)
	if !found {
		fmt.Fprintf(p.text, "#error the kernel library has no file %q; docs/kernel-api.md lists its files\n", name)
		return
	}
	p.done[name] = !conditional
	p.paste(File{name, text}, append(open, name), conditional)
}

// restoreMacros keeps an author's `#define count 3` from rewriting the library.
// It does not just undefine them, since drivers make min and its like macros.
func (p *paster) restoreMacros() {
	for _, name := range p.macros {
		fmt.Fprintf(p.text, "#pragma pop_macro(%q)\n", name)
	}
	p.macros = nil
}
