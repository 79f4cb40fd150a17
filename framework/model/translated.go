package model

import (
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/simulated/pool"
	"github.com/tirage-sim/tirage/rngapi"
)

// Translated is a model as Tirage derives it from plain Go. It is only for
// generated code, and may change with any release.
type Translated[P any] struct {
	Spec    Spec[P] // without Prepare
	Prepare func(p *P, setup *rngapi.Stream) (Plan, error)
	derived.Facts

	// Recorded is a replication, if there are tallies.
	Recorded func(p *P, s []*rngapi.Stream, out []float64, r *pool.Recorder)

	// Printed returns a replication that takes the place of the author's, and reports whether it has succeeded.
	Printed func(p *P, plan Plan) func([]*rngapi.Stream, []float64) bool
}

func (t Translated[P]) server() (*server, error) {
	form, err := formOf(reflect.TypeFor[P](), true)
	if err != nil {
		return nil, err
	}
	t.Spec.tallies = t.Tallies
	translation := &wire.Translation{Refusal: t.Refusal, NoRoom: t.NoRoom, Processes: t.Processes}
	var sizes map[string]uint32
	var weigher *weigher
	prepare := func(values []float64, given arrays, setup *rngapi.Stream) (Plan, error) {
		p, lent := new(P), given.clone()
		params := reflect.ValueOf(p).Elem()
		form.fill(params, values, lent)
		plan, err := t.Prepare(p, setup)
		for i, v := range given { // the plans of a sweep share the large arrays that Prepare leaves alone
			field, declared := params.Field(form.fields[i]), form.parameters[i]
			if v.isLarge() && lent[i].isIn(field, declared) && lent[i].equal(v) {
				v.store(field, declared)
			}
		}
		plan.params = params
		if t.Recorded != nil {
			plan.recorded = func(s []*rngapi.Stream, out []float64, r *recorder) { t.Recorded(p, s, out, &r.Recorder) }
		}
		if err != nil {
			return plan, err
		}
		return weigher.weighing(plan), form.checkRows(t.Rows, sizes, params, given)
	}
	var s *server
	spec := t.Spec
	spec.Outputs = sized(t.Spec.Outputs, t.Rows, nil)
	s, err = spec.serverWith(form.parameters, translation, func(values []float64, given arrays, setup *rngapi.Stream) (plan Plan, err error) {
		if s.gradient != nil {
			plan, err = s.gradient.prepare(form.parameters, prepare, len(t.OfPrepare) > 0, values, given, setup)
		} else {
			plan, err = prepare(values, given, setup)
		}
		if err == nil && t.Printed != nil {
			plan.Replicate = t.printed(plan)
		}
		return plan, err
	})
	if err != nil {
		return nil, err
	}
	complete := func() (err error) {
		for _, c := range t.Captions {
			s.declaration.AddCaption(c.Output, c.Label, c.Unit)
		}
		for _, r := range t.Rows {
			s.declaration.Rows = append(s.declaration.Rows, &wire.Rows{Output: r.Output, Parameter: r.Parameter, Labels: r.Labels})
		}
		declareCourses(s.declaration, t.Followed)
		weigher, err = s.newWeigher(t.Weight)
		return err
	}
	s.resize = func(rows map[string]uint32) error {
		sizes, spec.Outputs = rows, sized(t.Spec.Outputs, t.Rows, rows)
		if err := spec.declare(s, translation); err != nil {
			return err
		}
		return complete()
	}
	if t.Processes {
		holdBallast()
	}
	s.state = state{
		listed: true, ofPrepare: pointees(t.OfPrepare), ofReplicate: pointees(t.OfReplicate), ofEstimates: pointees(t.OfEstimates),
		mayWrite: t.Refusal != "" || t.Unseen, places: t.Places, suspect: t.Suspect,
	}
	s.state.opaque.Store(t.Foreign)
	s.adjoint = t.Adjoint
	return s, complete()
}

// holdBallast makes garbage collections rare. Processes leave much garbage on a small heap, and on a busy
// core each collection slows them for milliseconds. Its pages are never touched, so it takes no memory itself.
func holdBallast() { ballast.Store(new(make([]byte, 24<<20))) }

var ballast atomic.Pointer[[]byte]

// printed runs in place of a plan's own replication. Where it fails, that one is left to panic, which names the line.
func (t Translated[P]) printed(plan Plan) func([]*rngapi.Stream, []float64) {
	if slices.Contains(plan.Flags, wire.NoRoomFlag) {
		return func(streams []*rngapi.Stream, out []float64) {
			clear(out) // an adjoint's plan then says that it has no slopes
			plan.Replicate(streams, out)
		}
	}
	printed := t.Printed(plan.params.Addr().Interface().(*P), plan)
	return func(streams []*rngapi.Stream, out []float64) {
		if printed(streams, out) {
			return
		}
		for _, s := range streams {
			s.Rewind()
		}
		plan.Replicate(streams, out)
		panic("its translation fails where its Go does not; please report that, with the model")
	}
}

func pointees(pointers map[string]any) variables {
	all := variables{}
	for name, pointer := range pointers {
		all[name] = reflect.ValueOf(pointer).Elem()
	}
	return all
}
