package wire

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Indexed names an element of an array.
func Indexed(name string, index int) string { return name + "[" + strconv.Itoa(index) + "]" }

// SplitIndex undoes Indexed. Any other name comes back whole.
func SplitIndex(name string) (base string, index int, ok bool) {
	base, rest, _ := strings.Cut(name, "[")
	index, err := strconv.Atoi(strings.TrimSuffix(rest, "]"))
	if err != nil || index < 0 || Indexed(base, index) != name {
		return name, 0, false
	}
	return base, index, true
}

// Span is a run of names in a list: one plain name, or an array's elements from 0 up.
type Span struct {
	Name   string
	First  int // its place in the list
	Length int // 0 for a plain name
}

// String is the name for people, with an array as "stock[0..49]".
func (s Span) String() string {
	switch s.Length {
	case 0:
		return s.Name
	case 1:
		return Indexed(s.Name, 0)
	}
	return fmt.Sprintf("%s[0..%d]", s.Name, s.Length-1)
}

// Spans groups the elements of each array in a list of names.
func Spans(names []string) (all []Span) {
	for i, name := range names {
		base, index, indexed := SplitIndex(name)
		switch last := len(all) - 1; {
		case indexed && index == 0:
			all = append(all, Span{base, i, 1})
		case indexed && last >= 0 && all[last].Name == base && all[last].Length == index:
			all[last].Length++
		default:
			all = append(all, Span{name, i, 0})
		}
	}
	return all
}

// OutputFields lists the fields of the kernel's Outputs.
func (d *Declaration) OutputFields() []Span { return Spans(d.Outputs) }

// Abridge shortens a list of names for people.
func Abridge(names []string) (short []string) {
	for _, s := range Spans(names) {
		short = append(short, s.String())
	}
	return short
}

func (d *Declaration) checkOutputs() error {
	if len(d.Outputs) > MaxOutputs {
		return fmt.Errorf("its outputs are %d numbers, over the limit of %d", len(d.Outputs), MaxOutputs)
	}
	var names []string
	for _, field := range d.OutputFields() {
		if base, _, indexed := SplitIndex(field.Name); indexed {
			return fmt.Errorf("the output %.70q is out of place; list the elements of an array together, from %.70s[0] up", field.Name, base)
		}
		names = append(names, field.Name)
	}
	return d.checkNames("output", names, 1, maxFields)
}

func (d *Declaration) checkWeight() error {
	if d.Weight != "" && !slices.Contains(d.Outputs, d.Weight) {
		return fmt.Errorf("its weight %.70q is no output", d.Weight)
	}
	return nil
}

// Weighted reports of each output whether the plugin has multiplied it by the replication's weight.
func (d *Declaration) Weighted() []bool {
	plain := map[string]bool{d.Weight: true}
	for _, name := range d.ExactOutputs {
		plain[name] = true
	}
	for _, t := range d.Tallies {
		plain[t.Count] = true
	}
	weighted := make([]bool, len(d.Outputs))
	for i, name := range d.Outputs {
		weighted[i] = d.Weight != "" && !plain[name]
	}
	return weighted
}

// AddCaption gives a name a label and a unit, unless it has a caption or both are empty.
func (d *Declaration) AddCaption(name, label, unit string) {
	if label+unit == "" || d.Captions[name] != nil {
		return
	} else if d.Captions == nil {
		d.Captions = map[string]*Caption{}
	}
	d.Captions[name] = &Caption{Label: label, Unit: unit}
}
