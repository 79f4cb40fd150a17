//go:build !carried

package model

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/input/tomlfile"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

// tableLaw is a law that a declaration's [tables] can make from vectors and matrices.
type tableLaw struct {
	vector, matrix string // the keys that name its parameters; matrix may be empty
	make           func(vector []float64, matrix [][]float64) (distapi.Prepared, error)
}

var tableLaws = map[string]tableLaw{
	"choice":    {"weights", "", func(v []float64, _ [][]float64) (distapi.Prepared, error) { return distapi.NewChoice(v) }},
	"empirical": {"values", "", func(v []float64, _ [][]float64) (distapi.Prepared, error) { return distapi.NewEmpirical(v) }},
	"multivariate-normal": {"means", "covariance", func(v []float64, m [][]float64) (distapi.Prepared, error) {
		return distapi.NewMultivariateNormal(v, m)
	}},
}

// declaredTable is one of [tables].
type declaredTable struct {
	name, lawName  string
	vector, matrix int // indexes of parameters; matrix is -1 if the law takes none
}

func readTable(v tomlfile.Value, parameters param.List) (t declaredTable, err error) {
	t = declaredTable{name: v.Key, vector: -1, matrix: -1}
	names := slices.Sorted(maps.Keys(tableLaws))
	err = v.Entries(func(entry tomlfile.Value) error {
		if entry.Key == "law" {
			return tomlfile.String(&t.lawName)(entry)
		}
		return nil
	})
	law, known := tableLaws[t.lawName]
	switch {
	case err != nil:
		return t, err
	case t.lawName == "":
		return t, fmt.Errorf("the table %s needs a law, one of %q", t.name, names)
	case !known:
		return t, suggest.Unknown("law", t.lawName, names)
	}
	fields := tomlfile.Fields{"law": tomlfile.String(&t.lawName), law.vector: findArray(&t.vector, parameters, false)}
	if law.matrix != "" {
		fields[law.matrix] = findArray(&t.matrix, parameters, true)
	}
	switch err := v.Read(fields); {
	case err != nil:
		return t, err
	case t.vector < 0:
		return t, fmt.Errorf(`the table %s needs a vector's name, as in %s = "NAME"`, t.name, law.vector)
	case t.matrix < 0 && law.matrix != "":
		return t, fmt.Errorf(`the table %s needs a matrix's name, as in %s = "NAME"`, t.name, law.matrix)
	}
	return t, nil
}

// findArray reads the name of a vector or a matrix, and sets its index.
func findArray(index *int, parameters param.List, matrix bool) func(tomlfile.Value) error {
	return func(v tomlfile.Value) error {
		kind := "vector"
		if matrix {
			kind = "matrix"
		}
		var name string
		if v.IsList() || tomlfile.String(&name)(v) != nil {
			return fmt.Errorf("%s takes the name of a %s of [params] or [arrays], in quotes", v.Key, kind)
		}
		var suitable []string
		for i, p := range parameters {
			if p.IsArray() && (p.Type == param.Matrix) == matrix {
				suitable = append(suitable, p.Name)
				if p.Name == name {
					*index = i
					return nil
				}
			}
		}
		return suggest.Unknown(kind, name, suitable)
	}
}

// checkName finds now what the host would find in the first plan.
func (t declaredTable) checkName(d *wire.Declaration) error {
	plan := &wire.Plan{Data: []*wire.Datum{{Name: t.name, Type: wire.Datum_TABLE_LIST}}}
	return (&wire.PrepareResponse{Plans: []*wire.Plan{plan}}).Validate(d, 1)
}

func (t declaredTable) make(given arrays, parameters param.List) (distapi.Prepared, error) {
	vector, from := given[t.vector].reals, parameters[t.vector].Name
	for _, k := range given[t.vector].ints {
		vector = append(vector, float64(k))
	}
	var matrix [][]float64
	if t.matrix >= 0 {
		matrix, from = given[t.matrix].rows(), from+" and "+parameters[t.matrix].Name
	}
	table, err := tableLaws[t.lawName].make(vector, matrix)
	if err != nil {
		return nil, fmt.Errorf("the table %s, of %s: %w", t.name, from, err)
	}
	return table, nil
}

// prepareTables makes each configuration's tables. A law checks the size of what only it reads.
func (s *server) prepareTables(tables []declaredTable) prepareFunc {
	guarded, kernel := slices.Clone(s.parameters), s.declaration.Kernel
	for i, p := range guarded {
		inTable := slices.ContainsFunc(tables, func(t declaredTable) bool { return t.vector == i || t.matrix == i })
		if inTable && !kernel.Calls(p.Name) {
			guarded[i] = &param.Parameter{Name: p.Name}
		}
	}
	guard := lengthGuard(guarded, kernel)
	return func(_ []float64, given arrays, _ *rngapi.Stream) (plan Plan, err error) {
		plan.Tables = map[string]distapi.Prepared{}
		for _, t := range tables {
			if plan.Tables[t.name], err = t.make(given, s.parameters); err != nil {
				return plan, err
			}
		}
		return plan, guard(given)
	}
}
