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

// FromTag is the parameter that a field of a Go struct declares. The form has what follows from the field's type.
func FromTag(field string, tag reflect.StructTag, form Parameter) (*Parameter, error) {
	p, err := readTag(field, tag, form, "name", "default", "range", "choices", "when", "doc", "label", "unit")
	if err != nil {
		return nil, err
	}
	p.Choices = strings.FieldsFunc(tag.Get("choices"), func(r rune) bool { return r == ',' || r == ' ' })
	if _, has := tag.Lookup("default"); !has && p.Type == Text {
		return nil, fmt.Errorf(`parameter %s needs a default, which may be default:""`, p.Name)
	}
	return p, p.SetDefault(tag.Get("default"))
}

// ColumnFromTag is the column that a field of a table's row declares. Its choices may hold any mark but a comma.
func ColumnFromTag(field string, tag reflect.StructTag, t Type) (*Parameter, error) {
	p, err := readTag(field, tag, Parameter{Type: t}, "name", "default", "range", "choices", "doc")
	if err != nil {
		return nil, err
	}
	p.Choices = SplitNames(tag.Get("choices"))
	text, has := tag.Lookup("default")
	if p.Optional = has; !has {
		return p, nil
	}
	return p, p.SetDefault(text)
}

// SplitNames reads a list with commas.
func SplitNames(text string) (names []string) {
	for name := range strings.SplitSeq(text, ",") {
		if name = strings.TrimSpace(name); name != "" {
			names = append(names, name)
		}
	}
	return names
}

// checkTag refuses a tag that is malformed, or has another key than these.
func checkTag(tag reflect.StructTag, tags ...string) error {
	for _, m := range tagKey().FindAllStringSubmatch(string(tag), -1) {
		if !slices.Contains(tags, m[1]) {
			return suggest.Unknown("tag", m[1], tags)
		}
	}
	if rest := strings.TrimSpace(tagKey().ReplaceAllString(string(tag), "")); rest != "" {
		return fmt.Errorf(`its tag has %.50q; write each part as key:"value", with spaces between`, rest)
	}
	return nil
}

func readTag(field string, tag reflect.StructTag, p Parameter, tags ...string) (*Parameter, error) {
	p.Name, p.Range, p.When, p.Doc = cmp.Or(tag.Get("name"), Snake(field)), tag.Get("range"), tag.Get("when"), tag.Get("doc")
	p.Label, p.Unit = tag.Get("label"), tag.Get("unit")
	if p.Range != "" && (p.Type == Table || p.Type == Text) {
		return nil, fmt.Errorf("%s is a %v, and only numbers have a range", p.Name, p.Type)
	}
	return &p, checkTag(tag, tags...)
}

// SetDefault reads a default as authors write it.
func (p *Parameter) SetDefault(text string) (err error) {
	if p.IsArray() && p.Type != Text && strings.HasPrefix(text, "@") {
		p.File = text
		return nil
	} else if p.IsArray() && p.Type != Text && text == "" {
		return fmt.Errorf("parameter %s needs a default, which may be @FILE or the empty list []", p.Name)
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
