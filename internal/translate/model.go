// Package translate turns a model written in plain Go into a plugin's source: a
// lane-safe kernel, and the Go that declares the model and feeds that kernel.
//
// The kernel comes from three passes over the form of package ir: lower, analyse and emit.
package translate

import (
	"cmp"
	"context"
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/load"
	"github.com/tirage-sim/tirage/internal/translate/lower"
	"github.com/tirage-sim/tirage/internal/translate/sharing"
)

// Model is a package in the form that docs/go-models.md describes.
type Model struct {
	source *load.Program
	pkg    *load.Package
	lower.Model

	doc, version                    string
	params, streams, outputs        *types.Struct
	rows                            []derived.Rows
	hasPrepare, hasEstimates        bool
	kernel, noRoom                  string
	prepares, replicates, estimates *sharing.Reach
	lowered                         *lower.Lowered // nil if the kernel only says why there is none
	untranslated                    *lower.Refusal
	exact                           []string // outputs
	slopes                          *slopes  // nil unless it is an adjoint
	printed                         string   // Go that takes the place of Replicate
	usedInputs                      []lower.Input
}

// New checks the form of a model, and translates it if it can. Its errors are bad input, or that of the context.
func New(ctx context.Context, source *load.Program, pkg *load.Package) (*Model, error) {
	m := &Model{source: source, pkg: pkg}
	if err := cmp.Or(m.readReplicate(), m.readOptions()); err != nil {
		return nil, fault.Input(err)
	}
	code := sharing.Read(source.Info, m.authors())
	m.prepares, m.replicates, m.estimates = code.From(m.lookup("Prepare")), code.From(m.Replicate), code.From(m.lookup("Estimates"))
	return m, m.translate(ctx)
}

// Untranslated says why the model has no kernel, or is empty.
func (m *Model) Untranslated() string {
	if m.untranslated == nil {
		return ""
	}
	return m.untranslated.Error()
}

func (m *Model) hasProcesses() bool {
	return slices.Contains(m.replicates.Others, version.Module+"/events/process")
}

func (m *Model) errorAt(pos token.Pos, format string, args ...any) error {
	return fmt.Errorf("%s: %s", m.source.Place(pos), fmt.Sprintf(format, args...))
}

func (m *Model) lookup(name string) types.Object { return m.pkg.Types.Scope().Lookup(name) }

// hasType compares with a type as the model's own package would write it.
func (m *Model) hasType(t types.Type, wanted string) bool {
	if signature, ok := t.(*types.Signature); ok {
		unnamed := func(list *types.Tuple) *types.Tuple {
			var all []*types.Var
			for v := range list.Variables() {
				all = append(all, types.NewVar(0, nil, "", v.Type()))
			}
			return types.NewTuple(all...)
		}
		t = types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
	}
	return strings.ReplaceAll(types.TypeString(t, types.RelativeTo(m.pkg.Types)), version.Module+"/", "") == wanted
}

func (m *Model) readReplicate() error {
	const form = "func Replicate(p *Params, s *Streams, out *Outputs)"
	f, ok := m.lookup("Replicate").(*types.Func)
	if !ok {
		return fmt.Errorf("it is no model, since it lacks %s; `tirage new NAME` writes an example", form)
	}
	if !m.hasType(f.Type(), "func(*Params, *Streams, *Outputs)") {
		return m.errorAt(f.Pos(), "declare it as %s", form)
	}
	var all [3]*types.Struct
	for i, name := range []string{"Params", "Streams", "Outputs"} {
		all[i], ok = m.lookup(name).Type().Underlying().(*types.Struct)
		if !ok {
			return m.errorAt(m.lookup(name).Pos(), "%s must be a struct", name)
		}
	}
	m.Replicate, m.params, m.streams, m.outputs = f, all[0], all[1], all[2]
	if m.streams.NumFields() == 0 {
		return m.errorAt(m.lookup("Streams").Pos(), "Streams has no field; give it one of the type *rngapi.Stream for each source of randomness")
	}
	for i := range m.streams.NumFields() {
		if field := m.streams.Field(i); !lower.IsStreamPointer(field.Type()) || field.Name() == "_" {
			return m.errorAt(field.Pos(), "the field %s of Streams must be a *rngapi.Stream with a name; keep other things in local variables", field.Name())
		}
		m.Streams = append(m.Streams, nameOf(m.streams, i))
	}
	if err := m.readParams(m.params); err != nil {
		return err
	}
	return m.readOutputs()
}

func nameOf(all *types.Struct, i int) string {
	return cmp.Or(reflect.StructTag(all.Tag(i)).Get("name"), param.Snake(all.Field(i).Name()))
}

var parameterTypes = map[types.Type]param.Type{
	types.Typ[types.Float64]: param.Real, types.Typ[types.Int]: param.Integer, types.Typ[types.Bool]: param.Bool, types.Typ[types.String]: param.Choice,
}

// readParams leaves the arrays, the free texts and the types that no parameter has, to model.Spec.
func (m *Model) readParams(all *types.Struct) error {
	m.Parameters = map[*types.Var]lower.Parameter{}
	for i := range all.NumFields() {
		field, tag := all.Field(i), reflect.StructTag(all.Tag(i))
		if _, has := tag.Lookup("default"); has && !field.Exported() {
			return m.errorAt(field.Pos(), "%s has a default, but only an exported field is a parameter; start its name with a capital", field.Name())
		}
		kind, isScalar := parameterTypes[field.Type().Underlying()]
		m.Names = append(m.Names, nameOf(all, i))
		if _, listed := tag.Lookup("choices"); !field.Exported() || !isScalar || kind == param.Choice && !listed {
			continue
		}
		p, err := param.FromTag(field.Name(), tag, param.Parameter{Type: kind})
		if err != nil {
			return m.errorAt(field.Pos(), "field %s: %v", field.Name(), err)
		}
		low, high := p.Bounds()
		values := ir.Range{Low: int64(max(math.Floor(low), math.MinInt32)), High: int64(min(math.Ceil(high), math.MaxInt32))}
		m.Parameters[field] = lower.Parameter{Name: p.Name, Range: values, Choices: p.Choices}
	}
	return nil
}

func (m *Model) readOptions() error {
	prepare, estimates, pinned := m.lookup("Prepare"), m.lookup("Estimates"), m.lookup("Version")
	m.hasPrepare, m.hasEstimates = prepare != nil, estimates != nil
	if m.hasPrepare && !m.hasType(prepare.Type(), "func(*Params, *rngapi.Stream) error") {
		return m.errorAt(prepare.Pos(), "declare it as func Prepare(p *Params, setup *rngapi.Stream) error")
	}
	if m.hasEstimates && !m.hasType(estimates.Type(), "[]framework/model.Estimate") {
		return m.errorAt(estimates.Pos(), "declare it as var Estimates = []model.Estimate{...}")
	}
	if c, ok := pinned.(*types.Const); ok && c.Val().Kind() == constant.String {
		m.version = constant.StringVal(c.Val())
	}
	m.version = cmp.Or(m.version, m.digest())
	for _, file := range m.pkg.Files {
		m.doc = cmp.Or(m.doc, FirstParagraph(file.Doc.Text(), m.pkg.Types.Name()))
	}
	return nil
}

// FirstParagraph drops the words with which Go's custom starts a package's comment.
func FirstParagraph(comment, name string) string {
	paragraph, _, _ := strings.Cut(comment, "\n\n")
	text := strings.Join(strings.Fields(paragraph), " ")
	if rest, ok := strings.CutPrefix(text, "Package "+name+" "); ok {
		text = strings.TrimPrefix(rest, "is ")
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.ToValidUTF8(fmt.Sprintf("%.1000s", strings.TrimSuffix(text, ".")), "")
}
