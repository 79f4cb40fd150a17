// Package natural has append and interfaces, as people write them.
package natural

import (
	"math"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type contract interface{ pay(path []float64) float64 }

type call struct{ strike float64 }

func (c call) pay(path []float64) float64 { return max(path[len(path)-1]-c.strike, 0) }

type ladder struct{ rungs []float64 }

func (l *ladder) pay(path []float64) float64 {
	if l == nil {
		return -1
	}
	var passed []float64
	for _, rung := range l.rungs {
		if rung < slices.Max(path) {
			passed = append(passed, rung)
		}
	}
	return float64(len(passed))
}

// A kernel does not know the instances of a generic type in prepared data.
type fixed[T ~int] struct{ sum T }

func (f fixed[T]) pay([]float64) float64 { return float64(f.sum) }

type Params struct {
	Long    float64 `default:"0" doc:"the chance of a path that outgrows its room"`
	Generic bool    `default:"false"`
	Missing bool    `default:"false"`
	Fails   bool    `default:"false"`

	book []contract
	step distapi.Distribution
}

type Streams struct{ Path *rngapi.Stream }

type Outputs struct {
	Value, Dates float64
	Price        model.Tally
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	p.book = []contract{call{100}, &ladder{[]float64{101, 105}}, (*ladder)(nil), call{90}, &ladder{[]float64{103}}}
	if p.Generic {
		p.book[0] = fixed[int]{3}
	}
	if p.Missing {
		p.book[1] = &ladder{[]float64{math.NaN()}}
	}
	step, err := distapi.NewUniform(-0.02, 0.02)
	p.step = step
	return err
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	path, dates := []float64{100}, s.Path.Int(0, 9)
	if s.Path.Uniform() < p.Long {
		dates = 5000
	}
	for range dates {
		path = append(path, path[len(path)-1]*math.Exp(p.step.Sample(s.Path)))
	}
	for _, c := range p.book {
		out.Value += c.pay(path)
	}
	if p.Fails && dates == 5000 {
		out.Value = p.book[1].(call).strike
	}
	out.Dates = float64(len(path))
	out.Price.Observe(path[len(path)/2])
}
