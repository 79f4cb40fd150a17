package model

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

var setupState = wire.NewState(rngapi.MRG32k3a.DefaultState())

func TestVectorsAndMatricesFillTheirFields(t *testing.T) {
	type counts []int
	type params struct {
		Means  []float64   `default:"[1, 2.5]" range:"(0, inf)"`
		Counts counts      `default:"[3..5]"`
		Costs  [][]float64 `default:"[[1, 2], [3, 4]]"`
		None   []float64   `default:"[]"`
	}
	var got []string
	s := serve(t, with(func(spec *Spec[params]) {
		spec.Prepare = func(p params, _ *rngapi.Stream) (Plan, error) {
			got = append(got, fmt.Sprint(p))
			slices.Reverse(p.Means) // which no other configuration may see
			return Plan{}, nil
		}
	}))
	values := make([]float64, 4)
	_, err := s.Prepare(t.Context(), &wire.PrepareRequest{
		Setup:  setupState,
		Arrays: []*wire.Array{{Parameter: 2, Digest: "a", Numbers: []float64{7, 8, 9}, Columns: 1}},
		Configs: []*wire.Config{
			{Values: values, Elements: []*wire.Element{{Parameter: 1, Index: 2, Value: -1}, {Parameter: 2, Index: 1}}},
			{Values: values},
		},
	})
	if want := []string{"{[1 2.5] [3 4 -1] [[7] [0] [9]] []}", "{[1 2.5] [3 4 5] [[7] [8] [9]] []}"}; err != nil || !slices.Equal(got, want) {
		t.Error(got, err)
	}
}

func TestALargeVectorIsSentAndKeptOnce(t *testing.T) {
	type params struct {
		Sort bool      `default:"false"`
		Data []float64 `default:"[]"`
	}
	used := make([]*float64, 2)
	s := serve(t, with(func(spec *Spec[params]) {
		spec.Prepare = func(p params, _ *rngapi.Stream) (Plan, error) {
			if p.Sort {
				slices.Sort(p.Data)
			}
			return Plan{Arrays: map[string][]float64{"copy": slices.Clone(p.Data)}, Replicate: func(_ []*rngapi.Stream, out []float64) {
				out[0], out[1], used = p.Data[0], 0, append(used[1:], &p.Data[0])
			}}, nil
		}
	}))
	numbers := make([]float64, 2*wire.LargeArray)
	numbers[0] = 5
	plain, sorted := &wire.Config{Values: []float64{0, 0}}, &wire.Config{Values: []float64{1, 0}}
	leftOut := []*wire.Array{{Parameter: 1, Digest: "a", LeftOut: true}}
	request := &wire.PrepareRequest{Setup: setupState, Arrays: leftOut, Configs: []*wire.Config{plain, sorted, plain, sorted}}
	if r, err := s.Prepare(t.Context(), request); err != nil || !r.LacksArrays {
		t.Fatal(r, err)
	}
	request.Arrays = []*wire.Array{{Parameter: 1, Digest: "a", Numbers: numbers}}
	if r, err := s.Prepare(t.Context(), request); err != nil || len(r.Plans) != 4 || len(r.Tables) != 2 {
		t.Fatal(len(r.GetTables()), err)
	}
	for i, config := range []*wire.Config{plain, sorted, plain, {Values: []float64{0, 1}}} {
		r, err := s.Replicate(t.Context(), &wire.ReplicateRequest{
			Setup: setupState, Count: 1, Width: 1, Arrays: leftOut,
			Tasks: []*wire.ReplicateRequest_Task{{Config: config, Starts: []*wire.State{setupState}}},
		})
		if want := []float64{5 - 5*config.Values[0], 0}; err != nil || !slices.Equal(doubles.Unpack(r.Values), want) {
			t.Errorf("run %d: %v, %v", i, r, err)
		}
	}
	if used[0] != used[1] {
		t.Error("two configurations that leave the vector alone each keep a copy")
	}
}

func TestEstimatesOfAnArrayGoByElement(t *testing.T) {
	s := serve(t, with(func(spec *Spec[none]) {
		spec.Outputs = []string{"a[2]", "x", "b[2]"}
		spec.Estimates = []Estimate{Ratio("r", "a", "x", ""), Quantile("q", "b", 0.9, ""), Shortfall("s", "b[1]", 0.5, "")}
	}))
	var got []string
	for _, e := range s.declaration.Estimates {
		got = append(got, fmt.Sprint(e.Name, e.Outputs, e.Quantile, e.Shortfall))
	}
	want := []string{"r[0][a[0] x] 0 0", "r[1][a[1] x] 0 0", "q[0][b[0]] 0.9 0", "q[1][b[1]] 0.9 0", "s[b[1]] 0 0.5"}
	if outputs := s.declaration.Outputs; !slices.Equal(got, want) || !slices.Equal(outputs, []string{"a[0]", "a[1]", "x", "b[0]", "b[1]"}) {
		t.Error(outputs, got)
	}
}

func TestBadArrayOutputsAreExplained(t *testing.T) {
	for outputs, want := range map[string]string{
		"a[0]":          "empty array",
		"a[4096] b":     "limit of 4096",
		"a[4000] b[97]": "limit of 4096",
		"a[2] a":        "used twice",
		"a[2] a[3]":     "used twice",
		"a[-1]":         "must be a letter",
		"int[2]":        "reserved word",
	} {
		_, err := with(func(spec *Spec[none]) { spec.Outputs = strings.Fields(outputs) }).server()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", outputs, err, want)
		}
	}
}

func TestTheVersionFollowsLevelsAndDefaultVectors(t *testing.T) {
	type one struct {
		A []float64 `default:"[1]"`
	}
	type two struct {
		A []float64 `default:"[2]"`
	}
	estimating := func(e Estimate) Model { return with(func(spec *Spec[none]) { spec.Estimates = []Estimate{e} }) }
	seen := map[string]bool{}
	for i, m := range []Model{
		with[one](nil), with[two](nil), estimating(Mean("e", "x", "")),
		estimating(Quantile("e", "x", 0.5, "")), estimating(Quantile("e", "x", 0.6, "")), estimating(Shortfall("e", "x", 0.5, "")),
	} {
		version := serve(t, m).declaration.Version
		if seen[version] {
			t.Errorf("model %d has the version of an earlier one", i)
		}
		seen[version] = true
	}
}

// FuzzTags holds that a field is either refused, or has a default that users can type back.
func FuzzTags(f *testing.F) {
	for kind, tag := range []string{
		`default:"0.5" range:"[0, 1)" doc:"a \"b\""`, `default:"1e3" name:"n"`, `default:"true"`, `default:"a" choices:"a,b" when:"x=1"`,
		`default:"[1, 2..4]"`, `default:"[]"`, `default:"[[1, 2], [3, 4]]" range:"(0, inf)"`,
	} {
		f.Add(uint8(kind), tag)
	}
	examples := []any{0.0, 0, false, "", []float64{}, []int{}, [][]float64{}}
	f.Fuzz(func(t *testing.T, kind uint8, tag string) {
		p, err := fieldParameter(reflect.StructField{Name: "A", Type: reflect.TypeOf(examples[int(kind)%len(examples)]), Tag: reflect.StructTag(tag)})
		if err != nil || p.Validate() != nil {
			return
		}
		again, text := *p, p.Format(p.Default)
		if p.IsArray() {
			text = parse.FormatList(p.Array.Numbers, p.Array.Columns)
		}
		if err := again.SetDefault(text); err != nil || again.Default != p.Default || again.Array.Digest() != p.Array.Digest() {
			t.Errorf("the default %q reads back as %+v: %v", text, again, err)
		}
	})
}
