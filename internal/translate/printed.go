package translate

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/analyse"
	"github.com/tirage-sim/tirage/internal/translate/emitgo"
	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/lower"
	"github.com/tirage-sim/tirage/internal/translate/pack"
)

// RunsPrinted is for tests. It makes the Go back end of a plugin run what the kernel was printed from, in place of the author's code.
var RunsPrinted bool

// printGo returns the declarations of a function that makes a replication from Params and their packed data.
func (m *Model) printGo(lowered *lower.Lowered) string {
	inputs := lowered.Inputs
	if m.slopes != nil {
		inputs = slices.Concat(inputs, m.slopes.added)
	}
	file := &emitgo.File{Body: func(in *intrinsic.Intrinsic) *ir.Program {
		program, err := lower.Intrinsic(m.source, in)
		if err != nil {
			panic(err) // it is our own code
		}
		analyse.Clean(program)
		return program
	}}
	file.Replicate(lowered.Program, "tiragePrinted(tirageP *Params, tirageData tiragePack.Data)", func(v *ir.Var) string {
		if i := slices.IndexFunc(inputs, func(input lower.Input) bool { return input.Var == v }); i >= 0 {
			return unpacked(v, inputs[i].Field)
		}
		i := slices.IndexFunc(lowered.Given, func(field *types.Var) bool { return m.Parameters[field].Name == v.Name })
		return given(v, lowered.Given[i].Name(), m.Parameters[lowered.Given[i]].Choices)
	})
	return file.String()
}

func unpacked(v *ir.Var, f pack.Field) string {
	format := "int64(tirageData.Integers[%q])"
	switch {
	case f.Form == pack.Law:
		format = "tirageData.Guide(%q)"
	case f.Form == pack.Real && f.Array:
		format = "tirageData.Arrays[%q]"
	case f.Form == pack.Real:
		format = "tirageData.Reals[%q]"
	case v.Type == ir.Bool && f.Array:
		format = "tirageData.Bools(%q)"
	case v.Type == ir.Bool:
		format = "tirageData.Integers[%q] != 0"
	case f.Array:
		format = fmt.Sprintf("tirageData.Ints(%%q, %t)", f.Form == pack.Wide)
	case f.Form == pack.Wide:
		format = "tirageData.Ints(%q, true)[0]"
	}
	return fmt.Sprintf(format, f.Name)
}

func given(v *ir.Var, field string, choices []string) string {
	if len(choices) > 0 {
		return fmt.Sprintf("tiragePortable.Choice(string(tirageP.%s), %#v...)", field, choices)
	}
	return fmt.Sprintf("%s(tirageP.%s)", [...]string{ir.Real: "float64", ir.Int: "int64", ir.Bool: "bool"}[v.Type], field)
}
