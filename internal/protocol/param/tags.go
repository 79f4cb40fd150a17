package param

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

var (
	wordStart = lazy.Regexp(`([a-z0-9])([A-Z])|([A-Z])([A-Z][a-z])`)
	tagKey    = lazy.Regexp(`\s*(\w+):"(?:[^"\\]|\\.)*"`)
)

// Snake turns a Go name into the one that users type: SDDemand into sd_demand.
func Snake(goName string) string {
	return strings.ToLower(wordStart().ReplaceAllString(goName, "${1}${3}_${2}${4}"))
}

// FromTag is the parameter that a field of a Go struct declares.
func FromTag(field string, tag reflect.StructTag, t Type) (*Parameter, error) {
	tags := []string{"name", "default", "range", "choices", "when", "doc"}
	for _, m := range tagKey().FindAllStringSubmatch(string(tag), -1) {
		if !slices.Contains(tags, m[1]) {
			return nil, suggest.Unknown("tag", m[1], tags)
		}
	}
	if rest := strings.TrimSpace(tagKey().ReplaceAllString(string(tag), "")); rest != "" {
		return nil, fmt.Errorf(`its tag has %.50q; write each part as key:"value", with spaces between`, rest)
	}
	p := &Parameter{
		Name:  cmp.Or(tag.Get("name"), Snake(field)),
		Type:  t,
		Range: tag.Get("range"),
		When:  tag.Get("when"),
		Doc:   tag.Get("doc"),
	}
	p.Choices = strings.FieldsFunc(tag.Get("choices"), func(r rune) bool { return r == ',' || r == ' ' })
	return p, p.SetDefault(tag.Get("default"))
}

// SetDefault reads a default as authors write it.
func (p *Parameter) SetDefault(text string) (err error) {
	if p.IsArray() && text == "" {
		return fmt.Errorf("parameter %s needs a default, which may be the empty list []", p.Name)
	} else if p.IsArray() {
		p.Array, err = p.ParseArray(text)
		return err
	}
	if p.Type == Choice && len(p.Choices) == 0 {
		return fmt.Errorf("parameter %s is a choice, so list its choices", p.Name)
	}
	if text == "" || strings.Contains(text, ",") || strings.Contains(text, "..") {
		return fmt.Errorf("parameter %s needs one default value", p.Name)
	}
	values, err := p.Parse(text, 1)
	if err == nil {
		p.Default = values[0]
	}
	return err
}
