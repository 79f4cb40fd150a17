package wire

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/compute/cltext"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// Calls reports whether the kernel, if there is one, names a function.
func (k *Kernel) Calls(function string) bool {
	if !strings.Contains(k.GetSource(), function) {
		return false
	}
	for l := range cltext.Lines(k.Source) {
		if slices.Contains(l.Words(), function) {
			return true
		}
	}
	return false
}

// testedMacros lists the words of the kernel's #ifs that it does not define itself.
func (k *Kernel) testedMacros() []string {
	var tested []string
	defined := map[string]bool{}
	for l := range cltext.Lines(k.GetSource()) {
		switch directive, _ := l.Directive(); {
		case strings.HasPrefix(directive, "if"), strings.HasPrefix(directive, "elif"):
			tested = append(tested, l.Words()[1:]...)
		case directive == "define" && len(l.Words()) > 1:
			defined[l.Words()[1]] = true
		}
	}
	return slices.DeleteFunc(tested, func(name string) bool { return defined[name] })
}

// checkChoiceMacros finds a misspelt one, which the preprocessor would take for false.
func (d *Declaration) checkChoiceMacros() error {
	tested := d.Kernel.testedMacros()
	for _, p := range d.Parameters {
		var known []string
		for _, choice := range p.Choices {
			known = append(known, p.ChoiceMacro(choice))
		}
		for _, name := range tested {
			if known != nil && strings.HasPrefix(strings.ToUpper(name), p.ChoiceMacro("")) && !slices.Contains(known, name) {
				return fmt.Errorf("%s: %w; a flag needs another name", d.Kernel.File, suggest.Unknown("macro", name, known))
			}
		}
	}
	return nil
}
