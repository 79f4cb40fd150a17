package gradient

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/method/stencil"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/splitmix"
)

// line is a stretch along which some numbers of a configuration move together.
type line struct {
	centre   sweep.Sweep
	numbers  []stencil.Number
	from, to []float64
	outputs  []int // that the estimate uses
}

// newLine gives each number a direction of its own, so that their effects do not cancel. It shortens the line until the model takes it.
func (g *run) newLine(ctx context.Context, config int, numbers []int, reach float64) (l line, found bool, err error) {
	l.centre = g.Sweep.One(config)
	for _, name := range g.Estimates[g.Chosen].Outputs {
		l.outputs = append(l.outputs, slices.Index(g.Model.Outputs, name))
	}
	for _, i := range numbers {
		l.numbers = append(l.numbers, g.numbers[i])
	}
	for range 6 {
		l.from, l.to = nil, nil
		for i, n := range l.numbers {
			x, hash := n.Value(config), splitmix.Mix(uint64(i+1))
			by := reach * n.DefaultStep(config) * (0.5 + float64(hash>>11)/(1<<54)) * float64(int(hash&1)*2-1)
			l.from, l.to = append(l.from, within(n, x, -by)), append(l.to, within(n, x, by))
		}
		w := g.Work
		if w.Sweep, err = l.at(0, 1, 2); err != nil {
			return l, false, err
		}
		if _, refusal, err := backend.Sift(ctx, w); err != nil || refusal == "" {
			return l, true, err
		}
		reach /= 4
	}
	return l, false, nil
}

// within moves a number as far as its range allows.
func within(n stencil.Number, x, by float64) float64 {
	for ; n.Check(x+by) != nil; by /= 2 {
	}
	return x + by
}

// at divides a part of the line, which goes from 0 to 1, into equal cells, and gives their ends.
func (l line) at(begin, end float64, cells int) (sweep.Sweep, error) {
	points := make([][]float64, cells+1)
	for k := range points {
		t := begin + float64((end-begin)*float64(k))/float64(cells)
		for i, from := range l.from {
			x := from + float64(t*(l.to[i]-from))
			points[k] = append(points[k], min(max(x, min(from, l.to[i])), max(from, l.to[i])))
		}
	}
	return stencil.At(l.centre, l.numbers, points)
}

const (
	cells, levels = 16, 6

	// rounding is the largest change, relative to an output, that is put down to that.
	rounding = 1e-10
)

// zoom reports whether a replication jumps on the line, or fails there. It divides the line into cells,
// and goes on into the cell whose change is least like its neighbours'.
func (l line) zoom(ctx context.Context, w backend.Work, b bend) bool {
	var first, last float64
	begin, width := 0.0, 1.0
	for level := range levels {
		values, err := l.values(ctx, w, b, begin, begin+width)
		if err != nil {
			return true
		}
		cell, by := oddestCell(values)
		first = cmp.Or(first, by)
		// A kink fades 16 times in each level, and a square root 4 times.
		if by <= rounding*math.Abs(values[cell]) || by < first/1000 || level == levels-1 && by < last*3/4 {
			return false
		}
		width /= cells
		begin, last = begin+float64(float64(cell)*width), by
	}
	return true
}

// values are those of a replication at the ends of the cells. They come from Go, which needs no kernel built.
func (l line) values(ctx context.Context, w backend.Work, b bend, begin, end float64) (values []float64, err error) {
	if w.Sweep, err = l.at(begin, end, cells); err != nil {
		return nil, err
	}
	batch := backend.Batch{Shape: summary.NewShape(w.Sweep.Len, len(w.Model.Outputs), nil, nil), First: b.replication, Count: 1}
	for config := range w.Sweep.Len {
		batch.Configs = append(batch.Configs, config)
	}
	out, err := backend.Host{Work: w, Threads: 1}.Run(ctx, batch)
	for config := 0; err == nil && config < w.Sweep.Len; config++ {
		values = append(values, out.Raw.At(0, config*len(w.Model.Outputs)+b.output))
	}
	return values, err
}

// oddestCell has the change that differs most from both of its two nearest.
func oddestCell(values []float64) (cell int, by float64) {
	change := func(k int) float64 { return values[k+1] - values[k] }
	for k := range cells {
		own, nearest := math.Inf(1), min(max(k-1, 0), cells-3)
		for other := nearest; other < nearest+3; other++ {
			if other != k {
				own = min(own, math.Abs(change(k)-change(other)))
			}
		}
		if !(own <= by) { // a NaN counts as a jump
			cell, by = k, own
		}
	}
	return cell, by
}
