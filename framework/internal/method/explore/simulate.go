package explore

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/splitmix"
	"github.com/tirage-sim/tirage/rngapi/sobol"
)

// The places of a row's points. That with input i from B is at mixed + i.
const (
	a = iota
	b
	mixed
)

// row has the values of its points by half, estimate and point. NaN marks one that is refused or undefined.
type row struct {
	scrambling int
	draws      [2][][]float64 // A and B, by input
	values     [2][][]float64
	anchors    [2][]float64 // by half and estimate: the model as it is set, on the same numbers
}

// sample is all the rows.
type sample struct {
	rows         []row
	refused      int
	firstRefused []float64
}

func (x *run) points() int { return mixed + len(x.inputs) }

// rowsPerRun is how many share their random numbers. Common numbers take most noise out
// of the differences within a row, and many small runs take it out of the means.
func (x *run) rowsPerRun(rows int) int {
	return min(1<<(bits.Len(uint((tally.GroupSize-1)/x.points()))-1), rows)
}

func (r row) point(place int) []float64 {
	if place < mixed {
		return slices.Concat(r.draws[place]...)
	}
	draws := slices.Clone(r.draws[a])
	draws[place-mixed] = r.draws[b][place-mixed]
	return slices.Concat(draws...)
}

func (x *run) numbers() (all []sweep.Number, names []string) {
	for _, in := range x.inputs {
		for _, n := range in.numbers {
			all, names = append(all, n), append(names, n.Name)
		}
	}
	return all, names
}

func (x *run) simulate(ctx context.Context) (*sample, error) {
	set, err := sobol.New(2 * len(x.inputs))
	if err != nil {
		return nil, err
	}
	s, seed := new(sample), splitmix.Mix(design.Seed(x.Definition, x.Layout.Origin)+x.Definition.FirstStream+1)
	for scrambling := range x.scramblings {
		points := set.Scrambled(seed, uint64(scrambling))
		for i := range x.rows {
			r := row{scrambling: scrambling}
			for k, in := range x.inputs {
				for side := range r.draws {
					r.draws[side] = append(r.draws[side], in.at(points.Coordinate(uint32(i), 2*k+side)))
				}
			}
			s.rows = append(s.rows, r)
		}
	}
	end := cmp.Or(x.Options.EndStream, x.Definition.Generator.Streams())
	for rows := range slices.Chunk(s.rows, x.rowsPerRun(x.rows)) {
		for half := range 2 {
			e := x.Plain()
			e.N = x.n
			if end, err = x.Aside(&e, end); err != nil {
				return nil, err
			}
			if err := x.runRows(ctx, e, s, rows, half); err != nil {
				return nil, err
			}
		}
	}
	return s, nil
}

// refusedMark is in an answer for a point that the model refuses. A NaN is an estimate that is undefined.
var refusedMark = math.Inf(1)

// runRows fills in one half of some rows.
func (x *run) runRows(ctx context.Context, e api.Experiment, s *sample, rows []row, half int) error {
	numbers, names := x.numbers()
	points := [][]float64{nil}
	for _, n := range numbers {
		points[0] = append(points[0], n.Value(0))
	}
	for _, r := range rows {
		for place := range x.points() {
			points = append(points, r.point(place))
		}
	}
	var inRange []int
	answer, err := x.driver.Ask(ctx, stage.Question{
		Key:    stage.Key(points, fmt.Sprint(e.N, e.FirstStream, x.estimates)),
		Shared: true, Cost: e.N * uint64(len(points)),
		Design: func() (*design.Design, error) {
			inRange = withinRanges(numbers, points)
			var kept [][]float64
			for _, i := range inRange {
				kept = append(kept, points[i])
			}
			configs, err := x.Sweep.One(0).At(names, kept)
			if err != nil {
				return nil, fault.Input(err)
			}
			return x.Derive(e, configs, design.Options{Purpose: tally.Purpose{Only: x.estimates}})
		},
		Read: func(ctx context.Context, run *stage.Run, taken []int) ([]float64, error) {
			answer := slices.Repeat([]float64{refusedMark}, len(x.estimates)*len(points))
			for k := 0; run != nil && k < len(x.estimates); k++ {
				figures, err := run.Tally.ReduceOne(ctx, x.estimates[k], false)
				if err != nil {
					return nil, err
				}
				for config, i := range taken {
					f := figures.Own(config, x.estimates[k])
					if f.Undefined != "" {
						f.Mean = math.NaN()
					}
					answer[k*len(points)+inRange[i]] = f.Mean
				}
			}
			return answer, nil
		},
	})
	if len(answer) == len(x.estimates)*len(points) { // or it was another shard's turn
		s.take(rows, half, points, slices.Clone(answer))
	}
	return err
}

// withinRanges lists the points that the parameters' own ranges allow.
func withinRanges(numbers []sweep.Number, points [][]float64) (kept []int) {
	outside := make([]bool, len(points))
	for k, n := range numbers {
		demand, _ := n.Demand() // the declaration is valid
		for i, point := range points {
			outside[i] = outside[i] || demand(point[k]) != ""
		}
	}
	for i := range points {
		if !outside[i] {
			kept = append(kept, i)
		}
	}
	return kept
}

func (s *sample) take(rows []row, half int, points [][]float64, answer []float64) {
	for i, value := range answer {
		if value != refusedMark {
			continue
		}
		answer[i] = math.NaN()
		if half == 0 && i < len(points) {
			s.refused++
			if s.firstRefused == nil {
				s.firstRefused = points[i]
			}
		}
	}
	each := (len(points) - 1) / len(rows)
	for values := range slices.Chunk(answer, len(points)) {
		for i := range rows {
			r := &rows[i]
			r.anchors[half], r.values[half] = append(r.anchors[half], values[0]), append(r.values[half], values[1+i*each:][:each])
		}
	}
}

// firstRefusal asks again, since the shard that met it first depends on how many there are.
func (x *run) firstRefusal(ctx context.Context, s *sample) string {
	_, names := x.numbers()
	w, err := x.Work, error(nil)
	if w.Sweep, err = x.Sweep.One(0).At(names, [][]float64{s.firstRefused, s.firstRefused}); err != nil {
		return err.Error()
	}
	_, refusal, _ := backend.Sift(ctx, w) // without a reason the count still stands
	return refusal
}
