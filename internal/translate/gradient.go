package translate

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/translate/adjoint"
	"github.com/tirage-sim/tirage/internal/translate/analyse"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/lower"
	"github.com/tirage-sim/tirage/internal/translate/pack"
)

// slopes is what an adjoint has beyond its model.
type slopes struct {
	derived.Adjoint

	packed []*ir.Var // the inputs that this names, whether or not the kernel reads them
	added  []lower.Input
}

// Adjoint returns a model like m whose replications also yield derivatives. Unless the context has ended, its error says why there is none.
func (m *Model) Adjoint(ctx context.Context) (*Model, error) {
	a := *m
	a.slopes, a.usedInputs, a.Differentiable = new(slopes), nil, true
	a.Parameters = maps.Clone(m.Parameters)
	for field := range a.Parameters {
		if lower.IsReal(field.Type()) {
			delete(a.Parameters, field) // it is then packed, and moves as whatever Prepare computes does
		}
	}
	err := a.writeKernel(ir.NewBudget(ctx, maxWork))
	if refusal, refused := errors.AsType[*lower.Refusal](err); refused {
		return nil, fmt.Errorf("its adjoint cannot be written (%w)", refusal)
	}
	return &a, err
}

// differentiate is given a program that has just been lowered.
func (m *Model) differentiate(lowered *lower.Lowered) {
	d, jumps := m.slopes, adjoint.Jumps(lowered.Program, lowered.Continuous)
	analyse.Clean(lowered.Program)
	read := readBy(lowered.Program)
	for _, found := range jumps {
		inputs := slices.DeleteFunc(found.Inputs, func(v *ir.Var) bool { return !read[v] })
		j := derived.Jump{Place: m.source.Place(found.Pos), Data: namesOf(inputs), Outputs: namesOf(found.Outputs)}
		if len(inputs) > 0 && !slices.ContainsFunc(d.Jumps, func(other derived.Jump) bool { return reflect.DeepEqual(j, other) }) {
			d.Jumps, d.packed = append(d.Jumps, j), append(d.packed, inputs...)
		}
	}
	result := adjoint.Differentiate(lowered.Program)
	d.Moving, d.packed = namesOf(result.Moving), append(d.packed, result.Moving...)
	for _, v := range result.Inputs {
		field := pack.Field{Name: v.Name, Form: pack.Narrow, Array: true}
		if v.Type == ir.Real {
			field.Form = pack.Real
		}
		d.added = append(d.added, lower.Input{Var: v, Field: field})
	}
}

func namesOf(list []*ir.Var) (names []string) {
	for _, v := range list {
		names = append(names, v.Name)
	}
	return names
}

func readBy(p *ir.Program) map[*ir.Var]bool {
	read := map[*ir.Var]bool{}
	for s := range ir.All(p.Root) {
		for e := range s.Exprs() {
			read[e.Var] = true
		}
	}
	return read
}
