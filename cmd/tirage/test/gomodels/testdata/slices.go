// Package slices makes slices whose lengths come from its parameters in many ways.
package slices

import (
	"cmp"
	"slices"

	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Means []float64   `default:"[1, 2, 3]"`
	Rows  [][]float64 `default:"[[1, 2], [3, 4]]"`
	Steps int         `default:"5"`
	side  int
}

type Streams struct{ U *rngapi.Stream }

type Outputs struct{ Last, Path, Grid, Row, Order float64 }

func Prepare(p *Params, _ *rngapi.Stream) error {
	p.side = len(p.Means) + 1
	return nil
}

func drawn(s *rngapi.Stream, n int) []float64 {
	x := make([]float64, n)
	s.Fill(x)
	return x
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	x := drawn(s.U, len(p.Means))
	before := slices.Clone(x)
	slices.Sort(x)
	out.Last = x[len(x)-1] + before[0]

	n := p.Steps
	path := make([]struct{ at, level float64 }, n+1, n+2)
	for i := range n {
		path[i+1].level = path[i].level + s.U.Uniform()
	}
	out.Path = path[s.U.Int(0, n)].level + path[:n+2][n+1].at

	grid := make([]int, p.side*p.side)
	for range 20 {
		grid[s.U.Int(0, len(grid)-1)]++
	}
	out.Grid = float64(slices.Max(grid))

	type job struct{ due, size int }
	jobs := make([]job, 6)
	for i := range jobs {
		jobs[i] = job{s.U.Int(0, 3), i}
	}
	byDue := func(a, b job) int { return cmp.Compare(a.due, b.due) }
	slices.Reverse(jobs)
	slices.SortStableFunc(jobs, byDue)
	if late := slices.IndexFunc(jobs, func(j job) bool { return j.due > 2 }); late >= 0 {
		jobs = slices.Delete(jobs, late, late+1)
	}
	out.Order = float64(jobs[len(jobs)-1].size + 10*slices.MaxFunc(jobs, byDue).size + 100*slices.MinFunc(jobs, byDue).size)
	for _, row := range p.Rows {
		out.Row += slices.Min(drawn(s.U, len(row)))
	}
}
