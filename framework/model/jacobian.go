package model

import (
	"maps"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

// Prepare may be any Go, so the slopes of what it computes come from differences, once for each configuration.

// words is a table of integers.
type words []uint32

func (w words) DeviceData() ([]float64, []uint32) { return nil, w }

// data is all that a plan gives its kernel.
type data struct {
	reals    map[string][]float64 // with the cdf of each law's guide
	integers map[string][]uint32
}

func dataOf(plan Plan) *data {
	d := &data{map[string][]float64{}, map[string][]uint32{}}
	maps.Copy(d.reals, plan.Arrays)
	for name, x := range plan.Reals {
		d.reals[name] = []float64{x}
	}
	for name, x := range plan.Integers {
		d.integers[name] = words{uint32(x)}
	}
	for name, table := range plan.Tables {
		if reals, packed := table.DeviceData(); len(reals) > 0 {
			d.reals[name] = reals[:packed[2]] // see guide.cl
		} else {
			d.integers[name] = packed
		}
	}
	return d
}

// prober prepares a configuration, and others close to it.
type prober struct {
	*gradient
	parameters param.List
	plain      prepareFunc
	values     []float64
	given      arrays
	setup      rngapi.Stream
	centre     *data
}

// number is one of the reals of a datum.
type number struct {
	datum string
	index int
}

// column is how the data move along one direction.
type column struct {
	slopes map[number]float64
	moved  map[string]bool
	jumps  bool // an integer moves
}

func (p *prober) valueOf(m move) float64 {
	if p.parameters[m.parameter].IsArray() {
		return p.given[m.parameter].reals[m.element]
	}
	return p.values[m.parameter]
}

// at returns nil for a point that is refused, or whose data have another form than the centre's.
func (p *prober) at(moves direction, step float64, c *column) (d *data) {
	values := slices.Clone(p.values)
	var elements []*wire.Element
	for _, m := range moves {
		x := p.valueOf(m) + float64(step*m.by)
		if p.parameters[m.parameter].At(m.element).Check(x) != nil {
			return nil
		} else if p.parameters[m.parameter].IsArray() {
			elements = append(elements, &wire.Element{Parameter: uint32(m.parameter), Index: uint32(m.element), Value: x})
		} else {
			values[m.parameter] = x
		}
	}
	defer func() { _ = recover() }() // a Prepare that panics has refused
	setup := p.setup
	plan, err := p.plain(values, p.given.with(elements), &setup)
	if err != nil {
		return nil
	}
	near := dataOf(plan)
	alike := maps.EqualFunc(near.integers, p.centre.integers, slices.Equal)
	for name, reals := range near.reals {
		c.moved[name] = c.moved[name] || !slices.Equal(reals, p.centre.reals[name])
		alike = alike && (len(reals) == len(p.centre.reals[name]) || !slices.Contains(p.Moving, name))
	}
	if !alike {
		c.jumps = true
		return nil
	}
	return near
}

// changed lists the numbers that differ from the centre's at some points.
func (p *prober) changed(c *column, points ...*data) (numbers []number) {
	for _, name := range p.Moving {
		for i := 0; c.moved[name] && i < len(p.centre.reals[name]); i++ {
			if slices.ContainsFunc(points, func(d *data) bool { return d.reals[name][i] != p.centre.reals[name][i] }) {
				numbers = append(numbers, number{name, i})
			}
		}
	}
	return numbers
}

func (d *data) get(n number) float64 { return d.reals[n.datum][n.index] }

// copies finds the slopes at once if all the numbers that move are copies of parameters, as they often are.
func (p *prober) copies(moves direction, step float64, ahead *data, c *column) bool {
	slopes := map[number]float64{}
	for _, n := range p.changed(c, ahead) {
		i := slices.IndexFunc(moves, func(m move) bool {
			return p.centre.get(n) == p.valueOf(m) && ahead.get(n) == p.valueOf(m)+float64(step*m.by)
		})
		if i < 0 {
			return false
		}
		slopes[n] = moves[i].by
	}
	c.slopes = slopes
	return len(slopes) > 0
}

// firstStep is a small share of the parameters. One that is small itself takes a larger share, since it may be added to something greater.
func (p *prober) firstStep(moves direction) float64 {
	step := math.Inf(1)
	for _, m := range moves {
		size := math.Abs(p.valueOf(m))
		if size == 0 {
			size = 1
		}
		step = min(step, 0x1p-17*max(size, min(1, 0x1p10*size))/math.Abs(m.by))
	}
	return math.Ldexp(1, math.Ilogb(step))
}

// along takes differences at three points in a row. Each number keeps the slope from the longest
// step at which its two secants agree. It fails if those of some number never come together, as at a kink.
func (p *prober) along(moves direction) (c *column, ok bool) {
	c = &column{slopes: map[number]float64{}, moved: map[string]bool{}}
	gaps, settled, step := map[number]float64{}, map[number]bool{}, p.firstStep(moves)
	for range 4 {
		ahead := p.at(moves, step, c)
		if ahead != nil && len(gaps) == 0 && p.copies(moves, step, ahead, c) {
			return c, true
		}
		// The centre lies so many steps after the middle point.
		row, offset := []*data{p.at(moves, -step, c), p.centre, ahead}, 0.0
		if row[0] == nil && ahead != nil {
			row, offset = []*data{p.centre, ahead, p.at(moves, 2*step, c)}, -1
		} else if row[0] != nil && ahead == nil {
			row, offset = []*data{p.at(moves, -2*step, c), row[0], p.centre}, 1
		}
		if !slices.Contains(row, nil) {
			done := true
			ok = true
			for _, n := range p.changed(c, row...) {
				if settled[n] {
					continue
				}
				first, second := (row[1].get(n)-row[0].get(n))/step, (row[2].get(n)-row[1].get(n))/step
				gap, rounding := math.Abs(second-first), 0x1p-48*math.Abs(row[1].get(n))/step
				c.slopes[n] = (first+second)/2 + float64(offset*(second-first))
				settled[n] = gap <= float64(1e-4*math.Abs(first+second))+float64(rounding) && !math.IsInf(gap, 0)
				ok, done, gaps[n] = ok && (settled[n] || gap < gaps[n]/8), done && settled[n], gap
			}
			if done {
				break
			}
		}
		step /= 64
	}
	return c, ok
}

// complete adds to a plan the matrix that its kernel needs, and what the host must know of each direction.
func (p *prober) complete(plan *Plan) {
	places, starts, moving := make(words, len(p.Moving)), map[string]int{}, 0
	rows, columns, entries := words{0}, words{}, []float64{}
	byPlace := map[string][]uint32{}
	for k, moves := range p.directions {
		c, ok := p.along(moves)
		for _, name := range p.Moving {
			size := len(p.centre.reals[name])
			if _, placed := starts[name]; ok && c.moved[name] && !placed {
				if moving+size > wire.MaxMoving {
					ok = false
					break
				}
				starts[name], moving = moving, moving+size
			}
		}
		for _, name := range p.Moving {
			for i := 0; ok && c.moved[name] && i < len(p.centre.reals[name]); i++ {
				if slope := c.slopes[number{name, i}]; slope != 0 {
					columns, entries = append(columns, uint32(starts[name]+i)), append(entries, slope)
				}
			}
		}
		rows = append(rows, uint32(len(entries)))
		if !ok || slices.Contains(plan.Flags, wire.NoRoomFlag) {
			plan.withoutSlopes = append(plan.withoutSlopes, uint32(k))
		}
		for _, place := range p.placesOf(c) {
			byPlace[place] = append(byPlace[place], uint32(k))
		}
	}
	for i, name := range p.Moving {
		places[i] = math.MaxUint32
		if start, placed := starts[name]; placed {
			places[i] = uint32(start)
		}
	}
	for _, place := range slices.Sorted(maps.Keys(byPlace)) {
		plan.jumps = append(plan.jumps, &wire.Jump{Place: place, Directions: byPlace[place]})
	}
	plan.Tables[wire.SizesDatum] = words{uint32(len(p.seeds)), uint32(len(p.directions)), uint32(moving)}
	plan.Tables[wire.SeedsDatum], plan.Tables[wire.PlacesDatum] = p.seeds, places
	plan.Tables[wire.RowsDatum], plan.Tables[wire.ColumnsDatum], plan.Arrays[wire.EntriesDatum] = rows, columns, entries
}

// placesOf lists where the estimate's outputs may jump along a direction.
func (p *prober) placesOf(c *column) (places []string) {
	if c.jumps {
		places = append(places, "Prepare")
	}
	for _, jump := range p.Jumps {
		if slices.ContainsFunc(jump.Data, func(name string) bool { return c.moved[name] }) && !slices.Contains(places, jump.Place) {
			places = append(places, jump.Place)
		}
	}
	return places
}

// prepare adds to the plan of another function what an adjoint needs.
func (g *gradient) prepare(parameters param.List, plain prepareFunc, changesState bool, values []float64, given arrays, setup *rngapi.Stream) (Plan, error) {
	p := &prober{gradient: g, parameters: parameters, plain: plain, values: values, given: given, setup: *setup}
	plan, err := plain(values, given, setup)
	if err != nil {
		return plan, err
	}
	p.centre = dataOf(plan)
	p.complete(&plan)
	if changesState { // leave the variables of packages as this configuration has them
		_, err = plain(values, given, &p.setup)
	}
	return plan, err
}
