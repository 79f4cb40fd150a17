package stencil

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Stencil is the run of one configuration and some moves from it. It has its own tally, so the main run's figures are as without it.
type Stencil struct {
	*stage.Run
	Config int
	Moves  []Move
	size   int // points for each move
}

// Layout says how to design stencils.
type Layout struct {
	Series string // under which they are stored
	N      uint64
	Halves bool  // each move is made with half its step too
	Only   []int // see tally.Purpose
}

func (l Layout) size() int {
	if l.Halves {
		return 4
	}
	return 2
}

// Design is that of the stencil of a few moves.
func (l Layout) Design(d *design.Design, config int, moves []Move) (*design.Design, error) {
	var made []Move
	for _, m := range moves {
		made = append(made, []Move{m, m.Halved()}[:l.size()/2]...)
	}
	configs, err := around(d.Sweep.One(config), made)
	if err != nil {
		return nil, fault.Input(err)
	}
	e := d.Plain()
	e.N = l.N
	return d.Derive(e, configs, design.Options{Purpose: tally.Purpose{SetSize: l.size(), Only: l.Only}})
}

// Of is the stencil that a run of Design has made.
func (l Layout) Of(run *stage.Run, config int, moves []Move) *Stencil {
	return &Stencil{run, config, moves, l.size()}
}

// Keep adds to the driver as many stencils as the moves of a configuration need.
func (l Layout) Keep(ctx context.Context, driver *stage.Driver, d *design.Design, config int, moves []Move) (all []*Stencil, err error) {
	for some := range slices.Chunk(moves, tally.MostSets(len(d.Model.Outputs), l.size())) {
		derived, err := l.Design(d, config, some)
		if err != nil {
			return nil, err
		}
		run, err := driver.Keep(ctx, l.Series, derived)
		if err != nil {
			return nil, err
		}
		all = append(all, l.Of(run, config, some))
	}
	return all, nil
}

// combine weighs the differences from the centre of a move's points, from one of them on.
func (s *Stencil) combine(figures *tally.Figures, estimate, move, from int, coefficients []float64) tally.Figure {
	var configs []int
	for i := range coefficients {
		configs = append(configs, 1+move*s.size+from+i)
	}
	return figures.Combination(estimate, configs, coefficients)
}

// Derivative is that of an estimate by the number that a move changes.
func (s *Stencil) Derivative(figures *tally.Figures, estimate, move int, order Order) tally.Figure {
	return s.combine(figures, estimate, move, 0, s.Moves[move].coefficients(order))
}

// AtHalfStep is Derivative with half the step, in a stencil with Halves.
func (s *Stencil) AtHalfStep(figures *tally.Figures, estimate, move int, order Order) tally.Figure {
	return s.combine(figures, estimate, move, 2, s.Moves[move].Halved().coefficients(order))
}

// Bias is how far a derivative is off because of its step.
type Bias struct {
	Size, Error float64
	Shown       bool // sampling error does not explain it
	Gross       bool // it is shown, and so large that it need not yet shrink by its law

	move         Move
	falls, grows float64 // the powers of the step by which the bias shrinks, and the standard error grows
}

// Bias compares a derivative with the one at half the step, in a stencil with Halves. It errs with a chance of risk.
func (s *Stencil) Bias(figures *tally.Figures, estimate, move int, order Order, risk float64) Bias {
	m := s.Moves[move]
	whole, half := m.coefficients(order), m.Halved().coefficients(order)
	gap := s.combine(figures, estimate, move, 0, []float64{whole[0], whole[1], -half[0], -half[1]})
	if gap.Undefined != "" {
		return Bias{}
	}
	b := Bias{move: m, falls: 2}
	if m.Side != "" && order == Second {
		b.falls = 1
	}
	b.Size = gap.Mean / (1 - math.Exp2(-b.falls))
	b.Shown = math.Abs(gap.Mean) > float64(student.Above(risk/2, gap.Freedom)*infer.StdError(gap))+gap.Blur+gap.Jump
	b.Error = (infer.StdError(gap) + gap.Blur + gap.Jump) / (1 - math.Exp2(-b.falls))
	derivative := s.Derivative(figures, estimate, move, order)
	b.Gross = b.Shown && math.Abs(b.Size) > math.Abs(derivative.Mean)/5
	if ratio := s.AtHalfStep(figures, estimate, move, order).Variance / derivative.Variance; ratio > 1 {
		b.grows = min(math.Log2(ratio)/2, 2)
	}
	return b
}

// Step is one, in round figures, at which the bias would be half of the standard error, given that at the present step.
func (b Bias) Step(stdError float64, single bool) float64 {
	step := b.move.Step * min(math.Pow(stdError/2/math.Abs(b.Size), 1/(b.falls+b.grows)), 0.5)
	if b.Gross {
		step /= 4
	}
	return Rounded(min(max(step, b.move.SmallestStep(single)), b.move.Step/2), 1)
}

// Rounded keeps so many digits of a step.
func Rounded(step float64, digits int) float64 {
	step, _ = strconv.ParseFloat(strconv.FormatFloat(step, 'e', digits-1, 64), 64)
	return step
}
