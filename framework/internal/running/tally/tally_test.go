package tally

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/running/sampling"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// waves is a back end whose outputs depend only on the replication and the configuration.
type waves struct{}

func (waves) Appetite() backend.Appetite     { return backend.Appetite{Batches: 2, Values: 1 << 20} }
func (waves) KeepsValues(backend.Batch) bool { return true }
func (waves) Close()                         {}

func (waves) Run(_ context.Context, b backend.Batch) (backend.Output, error) {
	v := summary.Values{Count: int(b.Count), BlockStride: summary.Block, ColumnStride: int(b.Count)}
	for column := range b.Shape.Columns() {
		for i := range b.Count {
			v.Data = append(v.Data, math.Sin(float64(b.First+i)+float64(b.Configs[column/b.Shape.Outputs])))
		}
	}
	return backend.Output{Moments: b.Shape.Summarise(v), Raw: v}, nil
}

// design has a mean of each output, and the median of the first.
func design(t *testing.T, configs, outputs int, n uint64) *Design {
	model := &wire.Declaration{}
	for i := range outputs {
		name := wire.Indexed("x", i)
		model.Outputs, model.Estimates = append(model.Outputs, name), append(model.Estimates, &wire.Estimate{Name: name, Outputs: []string{name}})
	}
	s, err := sweep.New(param.List{{Name: "a"}}, nil, []sweep.Setting{{Name: "a", Values: fmt.Sprint("1..", configs)}})
	if err != nil {
		t.Fatal(err)
	}
	median := &wire.Estimate{Name: "median", Outputs: model.Outputs[:1], Quantile: 0.5}
	return NewDesign(backend.Work{Model: &plugin.Session{Declaration: model}, Sweep: s, Layout: layout.Map{Width: 1}, Sampling: sampling.Random{}},
		Goals{N: n, Estimates: append(model.Estimates, median), Baseline: configs / 2, Confidence: 0.95})
}

func filled(t *testing.T, tally *Tally, batchSize uint64) *Tally {
	if err := (&Runner{Tally: tally, Backend: waves{}, BatchSize: batchSize}).Advance(t.Context(), tally.End); err != nil || !tally.Has(tally.End) {
		t.Fatal(err)
	}
	return tally
}

func stored(t *testing.T, tally *Tally) string {
	text, err := json.Marshal(tally.Snapshot())
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestStoredPartsAddUpToTheWhole(t *testing.T) {
	for configs, n := range map[int]uint64{3: 20_001, 300: 600} {
		d := design(t, configs, 2, n)
		want := stored(t, filled(t, d.New(0, 1), 1<<20))
		for _, parts := range []int{2, 7} {
			whole := d.New(0, 1)
			for i := range parts {
				var state State
				part := d.New(i, parts)
				if err := json.Unmarshal([]byte(stored(t, filled(t, d.New(i, parts), 512))), &state); err != nil {
					t.Fatal(err)
				}
				if err := part.Restore(state); err != nil || whole.Append(t.Context(), part) != nil {
					t.Fatal(err)
				}
				if part.Begin < part.End && d.New((i+1)%parts, parts).Restore(state) == nil {
					t.Errorf("part %d of %d passes for the next", i, parts)
				}
			}
			if stored(t, whole) != want {
				t.Errorf("%d configurations in %d parts differ from the whole", configs, parts)
			}
		}
	}
}

func TestASnapshotDoesNotChange(t *testing.T) {
	r := &Runner{Tally: design(t, 2, 1, 3000).New(0, 1), Backend: waves{}}
	if err := r.Advance(t.Context(), 3); err != nil {
		t.Fatal(err)
	}
	snapshot, want := r.Snapshot(), stored(t, r.Tally)
	filled(t, r.Tally, 256)
	if got, _ := json.Marshal(snapshot); string(got) != want {
		t.Error("later work changed it")
	}
}

func TestGroupsStayLinearInTheOutputs(t *testing.T) {
	for outputs, slots := range map[int]int{1: GroupSize, 64: GroupSize, 4096: 4} {
		d, seen := design(t, 300, outputs, 2), map[int]bool{}
		for _, g := range d.groups {
			for _, config := range g.configs {
				seen[config] = true
			}
			if moments := g.shape.Size() + len(g.shape.Triples); g.configs[0] != d.Baseline || moments > 7*g.shape.Columns() {
				t.Fatalf("%d outputs: a group starts with %d, and has %d moments", outputs, g.configs[0], moments)
			}
		}
		if len(seen) != 300 || d.groups[0].shape.Slots != slots {
			t.Errorf("%d outputs: %d configurations in groups of %d", outputs, len(seen), d.groups[0].shape.Slots)
		}
	}
}

func TestAnOutputWithoutWeightIsNotBlamed(t *testing.T) {
	// The second output has one event in all.
	shape, v := summary.NewShape(1, 2, [][]int{{0, 1}}, nil), summary.Values{Data: make([]float64, 512), Count: 256, ColumnStride: 256}
	for i := range 257 {
		v.Data[i] = math.Sin(float64(i))
	}
	total := groupTotal{Node: summary.Node{N: 256, Moments: shape.Summarise(v), Thirds: shape.Thirds(v, 1)}, shape: shape}
	for weight, want := range map[float64]string{0: "", 20: "output rare is too skewed for the size of the sample"} {
		f := Figure{source: byMoments{1, weight}, Variance: shape.Variance(total.Node, []int{0, 1}, []float64{1, weight})}
		if got := total.doubt(f, []int{0, 1}, []string{"plain", "rare"}); got != want {
			t.Errorf("with a weight of %v: %q, want %q", weight, got, want)
		}
	}
}
