package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// gradient is what a host has asked of an adjoint.
type gradient struct {
	derived.Adjoint // with only the jumps of the estimate's outputs
	directions      []direction
	seeds           words // those outputs
}

type direction []move

type move struct {
	parameter, element int
	by                 float64
}

// differentiate adds the slopes to the declaration. Its error says why there are none.
func (s *server) differentiate(a derived.Adjoint, request *wire.Adjoint) error {
	i := slices.IndexFunc(s.estimates, func(e Estimate) bool { return e.Name == request.Estimate })
	if i < 0 {
		return fmt.Errorf("it has no estimate %.70q", request.Estimate)
	}
	e, d, g := s.estimates[i], s.declaration, &gradient{Adjoint: derived.Adjoint{Moving: a.Moving}}
	if err := cmp.Or(s.checkOfMeans(e), s.readDirections(g, request)); err != nil {
		return err
	}
	slopes := len(e.Outputs) * len(g.directions)
	if len(d.Outputs)+1+slopes > wire.MaxOutputs {
		return fmt.Errorf("its outputs and their %d derivatives are over the limit of %d numbers; name fewer parameters", slopes, wire.MaxOutputs)
	}
	for _, output := range e.Outputs {
		g.seeds = append(g.seeds, uint32(slices.Index(d.Outputs, output)))
	}
	for _, jump := range a.Jumps {
		if slices.ContainsFunc(e.Outputs, func(output string) bool {
			array, _, _ := wire.SplitIndex(output)
			return slices.Contains(jump.Outputs, output) || slices.Contains(jump.Outputs, array)
		}) {
			g.Jumps = append(g.Jumps, jump)
		}
	}
	d.Outputs = append(d.Outputs, wire.LostName)
	for k := range slopes {
		d.Outputs = append(d.Outputs, wire.SlopeName(k))
	}
	add := func(e Estimate) {
		s.estimates, d.Estimates = append(s.estimates, e), append(d.Estimates, &wire.Estimate{Name: e.Name, Doc: e.Doc, Outputs: e.Outputs})
	}
	for k := range g.directions {
		add(g.slopeOf(e, k))
	}
	add(Mean(wire.LostName, wire.LostName, "share of the replications that have no derivatives"))
	s.gradient = g
	return nil
}

func (s *server) readDirections(g *gradient, request *wire.Adjoint) error {
	for _, sent := range request.Directions {
		var moves direction
		for _, m := range sent.Moves {
			i := slices.Index(s.parameters.Names(), m.Parameter)
			if i < 0 || s.parameters[i].Whole() || m.By == 0 {
				return fmt.Errorf("it has no real parameter %.70q to move", m.Parameter)
			}
			moves = append(moves, move{i, int(m.Element), m.By})
		}
		g.directions = append(g.directions, moves)
	}
	if len(g.directions) == 0 {
		return errors.New("no parameter is to move")
	}
	return nil
}

// checkOfMeans refuses an estimate that takes more from a sample than its means: an adjoint has the slopes of those alone.
func (s *server) checkOfMeans(e Estimate) (err error) {
	if e.ofTail || e.Fold != nil {
		return fmt.Errorf("%s is not computed from means", e.Name)
	} else if e.form != anyForm {
		return nil
	}
	defer reportPanic(&err)
	// The means are made up, and an estimate may well refuse some, as a standard deviation does one order of them.
	for _, direction := range []float64{1, -1} {
		if s.usesMeansAlone(e, direction) {
			return nil
		}
	}
	return fmt.Errorf("%s may not be computed from means alone, or has no Weights", e.Name)
}

// usesMeansAlone tries an estimate on two samples whose means are the same, and fall or rise from output to output.
func (s *server) usesMeansAlone(e Estimate, direction float64) bool {
	var values [2]Value
	for i, spread := range []float64{0.01, 0.03} {
		trial := Summary{Params: Params{declared: s.parameters}, N: 1000}
		for _, p := range s.parameters {
			trial.Params.values = append(trial.Params.values, p.Default)
		}
		for k := range e.Outputs {
			row := slices.Repeat([]float64{spread * spread}, len(e.Outputs))
			row[k] = spread
			trial.Mean, trial.Covariance = append(trial.Mean, 0.5+direction*0.4/float64(k+1)), append(trial.Covariance, row)
		}
		var err error
		if values[i], err = e.Reduce(trial); err != nil {
			return false
		}
	}
	return values[0].Mean == values[1].Mean && len(values[0].Weights) == len(e.Outputs)
}

// slopeOf estimates the derivative of another estimate along a direction, by the chain rule.
func (g *gradient) slopeOf(e Estimate, k int) Estimate {
	name, doc, n := wire.SlopeName(k), "a derivative of "+e.Name, len(e.Outputs)
	if e.form == plainMean {
		return Mean(name, name, doc)
	}
	outputs := slices.Clone(e.Outputs)
	for row := range n {
		outputs = append(outputs, wire.SlopeName(row*len(g.directions)+k))
	}
	return Estimate{Name: name, Doc: doc, Outputs: outputs, Reduce: func(all Summary) (Value, error) {
		own := Summary{Params: all.Params, N: all.N, Mean: all.Mean[:n:n]}
		for _, row := range all.Covariance[:n] {
			own.Covariance = append(own.Covariance, row[:n:n])
		}
		slope, err := g.directions[k].slope(e, own, all.Mean[n:])
		weights := make([]float64, n)
		for i := 0; i < n && err == nil; i++ { // the slope has the noise of the means too
			h := 0x1p-17 * cmp.Or(math.Abs(own.Mean[i]), math.Sqrt(own.Covariance[i][i]), 1)
			for _, side := range []float64{-1, 1} {
				moved := own
				moved.Mean = slices.Clone(own.Mean)
				moved.Mean[i] += float64(side * h)
				near, failure := g.directions[k].slope(e, moved, all.Mean[n:])
				weights[i], err = weights[i]+float64(side*near.Mean/(2*h)), cmp.Or(err, failure)
			}
		}
		return Value{Mean: slope.Mean, Weights: append(weights, slope.Weights...)}, err
	}}
}

// slope is that of an estimate, given those of its outputs' means, by which it has the estimate's own weights.
func (moves direction) slope(e Estimate, s Summary, slopes []float64) (Value, error) {
	value, err := e.Reduce(s)
	if err != nil || len(value.Weights) != len(slopes) {
		return Value{}, cmp.Or(err, fmt.Errorf("%s has no Weights", e.Name))
	}
	value.Mean = 0
	for i, weight := range value.Weights {
		value.Mean += float64(weight * slopes[i])
	}
	for _, m := range moves { // a Reduce may read parameters itself
		h, ends := 0x1p-17*cmp.Or(math.Abs(s.Params.values[m.parameter]), 1), [2]Value{}
		for i := 0; i < 2 && err == nil && e.form == anyForm; i++ {
			moved := s
			moved.Params.values = slices.Clone(s.Params.values)
			moved.Params.values[m.parameter] += float64(float64(2*i-1) * h)
			ends[i], err = e.Reduce(moved)
		}
		value.Mean += float64(m.by * (ends[1].Mean - ends[0].Mean) / (2 * h))
	}
	return value, err
}
