package model

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

func with[P any](change func(*Spec[P])) Model {
	spec := Spec[P]{Streams: []string{"a"}, Outputs: []string{"x", "y"}}
	if change != nil {
		change(&spec)
	}
	return spec
}

type none = struct{}

func serve(t *testing.T, m Model) *server {
	t.Helper()
	s, err := m.server()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func prepare(t *testing.T, s *server, configs ...[]float64) (*wire.PrepareResponse, error) {
	request := &wire.PrepareRequest{Setup: wire.NewState(rngapi.MRG32k3a.DefaultState())}
	for _, values := range configs {
		request.Configs = append(request.Configs, &wire.Config{Values: values})
	}
	return s.Prepare(t.Context(), request)
}

func TestFieldsBecomeParameters(t *testing.T) {
	type params struct {
		SDDemand float64 `default:"0.5"`
		Tier2Cap int     `default:"1e3" doc:"a \"cap\": at most"`
		Rho      bool    `default:"true" name:"linked"`
		Law      string  `default:"b-c" choices:"a, b-c"`
	}
	var got []params
	s := serve(t, with(func(spec *Spec[params]) {
		spec.Prepare = func(p params, _ *rngapi.Stream) (Plan, error) { got = append(got, p); return Plan{}, nil }
	}))
	if names := s.parameters.Names(); !slices.Equal(names, []string{"sd_demand", "tier2_cap", "linked", "law"}) {
		t.Error(names)
	}
	var defaults []float64
	for _, p := range s.parameters {
		defaults = append(defaults, p.Default)
	}
	_, err := prepare(t, s, defaults, []float64{-1, -2, 0, 0})
	if want := []params{{0.5, 1000, true, "b-c"}, {-1, -2, false, "a"}}; err != nil || !slices.Equal(got, want) {
		t.Error(got, err)
	}
}

func TestBadFieldsAreExplained(t *testing.T) {
	for tag, want := range map[reflect.StructTag]string{
		``:                          "needs one default",
		`default:"1,2"`:             "needs one default",
		`default:"1" rnage:"[0,1]"`: "range",
		`default:"1" range:[0,1]`:   `key:"value"`,
		`default:"1",range:"[0,1]"`: `key:"value"`,
		`default:"2" range:"[0,1]"`: "must be in [0,1]",
	} {
		_, err := fieldParameter(reflect.StructField{Name: "A", Type: reflect.TypeFor[float64](), Tag: tag})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", tag, err, want)
		}
	}
}

func TestBadSpecsAreExplained(t *testing.T) {
	for want, m := range map[string]Model{
		"must be a struct":     with[int](nil),
		"must be exported":     with[strings.Builder](nil),
		"use int, float64":     with[struct{ A []string }](nil),
		"list its choices":     with[struct{ A string }](nil),
		"0 streams":            with(func(s *Spec[none]) { s.Streams = nil }),
		"belongs to OpenCL C":  with(func(s *Spec[none]) { s.Outputs = []string{"FLT_MAX"} }),
		"go:embed":             with(func(s *Spec[none]) { s.Kernel.File = "m.cl" }),
		"must define void":     with(func(s *Spec[none]) { s.Kernel.Source = "void run() {}" }),
		"not UTF-8":            with(func(s *Spec[none]) { s.Kernel.Source = "v\x00o\x00" }),
		`output "z"`:           with(func(s *Spec[none]) { s.Estimates = []Estimate{Mean("e", "z", "")} }),
		"estimate e needs Red": with(func(s *Spec[none]) { s.Estimates = []Estimate{{Name: "e", Outputs: s.Outputs}} }),
	} {
		if _, err := m.server(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func TestPlansGetTheSameSetUpDrawsAndShareTables(t *testing.T) {
	law, _ := distapi.NewExponential(2)
	plan := func(makePlan func(*rngapi.Stream) (Plan, error)) (*wire.PrepareResponse, error) {
		s := serve(t, with(func(s *Spec[none]) {
			s.Prepare = func(_ none, setup *rngapi.Stream) (Plan, error) { return makePlan(setup) }
		}))
		r, err := prepare(t, s, nil, nil)
		if err == nil {
			err = r.Validate(s.declaration, 2)
		}
		return r, err
	}
	r, err := plan(func(setup *rngapi.Stream) (Plan, error) {
		return Plan{Reals: map[string]float64{"u": setup.Uniform()}, Tables: map[string]distapi.Prepared{"law": law}}, nil
	})
	stream := rngapi.MRG32k3a.DefaultState().Stream()
	if u := stream.Uniform(); err != nil || len(r.Tables) != 1 || r.Plans[0].Data[0].Number != u || r.Plans[1].Data[0].Number != u {
		t.Error(r, err)
	}
	for want, bad := range map[string]Plan{
		"law is nil":          {Tables: map[string]distapi.Prepared{"law": nil}},
		"belongs to OpenCL C": {Reals: map[string]float64{"M_E": 1}},
	} {
		if _, err := plan(func(*rngapi.Stream) (Plan, error) { return bad, nil }); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
	if _, err := plan(func(*rngapi.Stream) (Plan, error) { return Plan{}, errors.New("no") }); !errors.Is(err, fault.ErrBadInput) {
		t.Error(err)
	}
}

func TestReductions(t *testing.T) {
	s := Summary{N: 10, Mean: []float64{6, 2}, Covariance: [][]float64{{9, 2}, {2, 4}}}
	for _, c := range []struct {
		Estimate
		want Value
	}{
		{Mean("mean", "x", ""), Value{Mean: 6, Weights: []float64{1}}},
		{Ratio("ratio", "x", "y", ""), Value{Mean: 3, Weights: []float64{0.5, -1.5}}},
		{Controlled("controlled", "x", "y", ""), Value{Mean: 5, Weights: []float64{1, -0.5}}},
	} {
		if got, err := c.Reduce(s); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: %v, %v", c.Name, got, err)
		}
	}
	if v, err := Ratio("ratio", "x", "y", "").Reduce(Summary{Mean: []float64{1, 0}}); err == nil {
		t.Errorf("1/0 is %v", v)
	}
}

func TestAFoldSeesItsOutputsInOrder(t *testing.T) {
	type params struct {
		Scale float64 `default:"1"`
	}
	s := serve(t, with(func(s *Spec[params]) {
		s.Estimates = []Estimate{Mean("first", "x", ""), {
			Name: "e", Outputs: []string{"y", "x"},
			Fold: &Fold{
				Start: func(p Params, outputs [][]float64) []float64 {
					return append(outputs[0], p.Number("scale"), outputs[1][0])
				},
				Merge: func(_ Params, earlier, later []float64) []float64 { return append(earlier, later[0]) },
			},
			Reduce: func(s Summary) (Value, error) { return Value{}, fmt.Errorf("%v", s.State) },
		}}
	}))
	config := &wire.Config{Values: []float64{9}}
	folded, err := s.Fold(t.Context(), &wire.FoldRequest{Blocks: []*wire.FoldRequest_Block{
		{Config: config, Estimate: 1, Values: []float64{1, 2, 3, 4}}, {Config: config, Estimate: 1, Values: []float64{5, 6}},
	}})
	if err != nil {
		t.Fatal(err)
	}
	merged, err := s.Merge(t.Context(), &wire.MergeRequest{Pairs: []*wire.MergeRequest_Pair{
		{Config: config, Estimate: 1, Earlier: folded.States[0], Later: folded.States[1]},
	}})
	if err != nil {
		t.Fatal(err)
	}
	reduced, err := s.Reduce(t.Context(), &wire.ReduceRequest{Summaries: []*wire.ReduceRequest_Summary{
		{Config: config, Estimate: 1, Means: make([]float64, 2), Covariances: make([]float64, 4), State: merged.States[0]},
	}})
	if err != nil || reduced.Values[0].Undefined != "[1 2 9 3 5]" {
		t.Error(reduced, err)
	}
}
