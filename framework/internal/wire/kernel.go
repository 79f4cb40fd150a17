package wire

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/suggest"
)

var (
	comment    = regexp.MustCompile(`(?s)//[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"`)
	condition  = regexp.MustCompile(`(?m)^\s*#\s*(?:if|elif).*`)
	definition = regexp.MustCompile(`(?m)^\s*#\s*define\s+(\w+)`)
	word       = regexp.MustCompile(`\w+`)
)

// code is the source without comments, strings and continued lines.
func (k *Kernel) code() string {
	return comment.ReplaceAllString(strings.ReplaceAll(k.GetSource(), "\\\n", ""), " ")
}

// Calls reports whether the kernel, if there is one, names a function.
func (k *Kernel) Calls(function string) bool {
	return strings.Contains(k.GetSource(), function) && slices.Contains(word.FindAllString(k.code(), -1), function)
}

// checkChoiceMacros finds a misspelt one, which the preprocessor would take for false.
func (k *Kernel) checkChoiceMacros(p *Parameter) error {
	if len(p.Choices) == 0 {
		return nil
	}
	var known []string
	for _, choice := range p.Choices {
		known = append(known, p.ChoiceMacro(choice))
	}
	code := k.code()
	for _, name := range word.FindAllString(strings.Join(condition.FindAllString(code, -1), " "), -1) {
		if !strings.HasPrefix(strings.ToUpper(name), p.ChoiceMacro("")) || slices.Contains(known, name) {
			continue
		}
		if !slices.ContainsFunc(definition.FindAllStringSubmatch(code, -1), func(m []string) bool { return m[1] == name }) {
			return fmt.Errorf("%s: %w; a flag needs another name", k.File, suggest.Unknown("macro", name, known))
		}
	}
	return nil
}
