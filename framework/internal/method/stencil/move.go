// Package stencil takes derivatives by finite differences on common random numbers, and measures the bias of their steps.
package stencil

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// scheme is a formula for both derivatives from two points beside the centre.
type scheme struct {
	Side    string        // "forward" or "backward" if both points are to one side
	offsets [2]float64    // in steps
	weights [2][2]float64 // of the first and the second derivative, on the differences from the centre, for a step of 1
}

// schemes are in order of preference. All are exact for a parabola.
var schemes = []scheme{
	{"", [2]float64{1, -1}, [2][2]float64{{0.5, -0.5}, {1, 1}}},
	{"forward", [2]float64{1, 2}, [2][2]float64{{2, -0.5}, {-2, 1}}},
	{"backward", [2]float64{-1, -2}, [2][2]float64{{-2, 0.5}, {-2, 1}}},
}

// Order is that of a derivative.
type Order int

// The orders.
const (
	First Order = iota
	Second
)

// Move is how one number is moved in one configuration.
type Move struct {
	Number
	Centre, Step float64
	scheme
}

// Halved is the move with half the step.
func (m Move) Halved() Move {
	m.Step /= 2
	return m
}

func (m Move) at(side int) float64 { return m.Centre + float64(m.offsets[side]*m.Step) }

// coefficients are those of the differences of the move's two points from the centre.
func (m Move) coefficients(order Order) []float64 {
	c := []float64{m.weights[order][0] / m.Step, m.weights[order][1] / m.Step}
	if order == Second {
		c[0], c[1] = c[0]/m.Step, c[1]/m.Step
	}
	return c
}

// leastStep is the smallest that rounding leaves some digits of.
func (m Move) leastStep(single bool) float64 {
	if single && !m.Whole() {
		return max(1e-4*math.Abs(m.Centre), 1e-70)
	}
	return max(1e-9*math.Abs(m.Centre), 1e-70)
}

// SmallestStep is the least worth choosing, since rounding then begins to show.
func (m Move) SmallestStep(single bool) float64 {
	return max(1000*m.leastStep(false), 10*m.leastStep(single))
}

// NewMove takes the first scheme whose points are in the number's range, and that the model takes.
// A step of 0 stands for the default.
func NewMove(ctx context.Context, d *design.Design, config int, n Number, step float64) (Move, error) {
	m := Move{Number: n, Centre: n.Value(config), Step: cmp.Or(step, n.DefaultStep(config))}
	if m.Step < m.leastStep(d.Single) {
		return m, fault.Inputf("a step of %s would be lost in rounding; give a larger one", parse.Format(m.Step))
	}
	var obstacle string
	for _, m.scheme = range schemes {
		w, err := d.Work, error(nil)
		if w.Sweep, err = around(d.Sweep.One(config), []Move{m}); err != nil {
			obstacle = err.Error()
		} else if _, obstacle, err = backend.Sift(ctx, w); err != nil || obstacle == "" {
			return m, err
		}
	}
	return m, fault.Inputf("there is no room for two steps of %s (%s); give a smaller step, as in %s=STEP", parse.Format(m.Step), obstacle, n.Name)
}

// around is the centre, and then each move's two points.
func around(centre sweep.Sweep, moves []Move) (sweep.Sweep, error) {
	var numbers []Number
	var places []int
	points := [][]float64{nil}
	for i, m := range moves {
		if i == 0 || m.Name != moves[i-1].Name {
			numbers, points[0] = append(numbers, m.Number), append(points[0], m.Centre)
		}
		places = append(places, len(numbers)-1)
	}
	for i, m := range moves {
		for side := range m.offsets {
			point := slices.Clone(points[0])
			point[places[i]], points = m.at(side), append(points, point)
		}
	}
	return At(centre, numbers, points)
}
