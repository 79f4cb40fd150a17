package model

import (
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// flatten lists each number of the declared outputs, and gives the arrays' lengths by name.
func flatten(declared []string) (outputs []string, lengths map[string]int, err error) {
	lengths = map[string]int{}
	for _, output := range declared {
		name, length, isArray := wire.SplitIndex(output)
		switch {
		case !isArray:
			outputs = append(outputs, output)
			continue
		case length == 0:
			return nil, nil, fmt.Errorf("the output %.70s is an empty array; put its length in the brackets", output)
		case length > wire.MaxOutputs-len(outputs):
			return nil, nil, fmt.Errorf("with %.70s the outputs are over the limit of %d numbers", output, wire.MaxOutputs)
		}
		lengths[name] = length
		for i := range length {
			outputs = append(outputs, wire.Indexed(name, i))
		}
	}
	return outputs, lengths, nil
}

// elementsOf lists the outputs that some names stand for.
func elementsOf(names, outputs []string) (all []string, err error) {
	for _, name := range names {
		before := len(all)
		for _, output := range outputs {
			if base, _, _ := wire.SplitIndex(output); output == name || base == name {
				all = append(all, output)
			}
		}
		if len(all) == before {
			return nil, suggest.Unknown("output", name, wire.Abridge(outputs))
		}
	}
	return all, nil
}

// byElement replaces an estimate of whole arrays by one for each element.
func byElement(declared []Estimate, lengths map[string]int) (all []Estimate, err error) {
	for _, e := range declared {
		length := 0
		for _, output := range e.Outputs {
			if its := lengths[output]; its > 0 && length > 0 && its != length {
				return nil, fmt.Errorf("estimate %s takes arrays of %d and %d numbers; give them one length, or name single elements", e.Name, length, its)
			}
			length = max(length, lengths[output])
		}
		if length == 0 {
			all = append(all, e)
		}
		for i := range length {
			element := e
			element.Name, element.Outputs = wire.Indexed(e.Name, i), slices.Clone(e.Outputs)
			for k, output := range e.Outputs {
				if lengths[output] > 0 {
					element.Outputs[k] = wire.Indexed(output, i)
				}
			}
			all = append(all, element)
		}
	}
	return all, nil
}
