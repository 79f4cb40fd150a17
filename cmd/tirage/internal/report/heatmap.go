package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

const (
	mostCells     = 50 // on a side; beyond, neighbours share a cell
	shades        = 64
	heatMapHeight = 340
)

// cells is a heat map's values on the unit square, from 0 to 1, or NaN where there is none.
type cells struct {
	columns, rows int
	values        []float64 // row by row, from the bottom
}

func (c cells) Dims() (columns, rows int) { return c.columns, c.rows }
func (c cells) X(column int) float64      { return (float64(column) + 0.5) / float64(c.columns) }
func (c cells) Y(row int) float64         { return (float64(row) + 0.5) / float64(c.rows) }
func (c cells) Z(column, row int) float64 { return c.values[row*c.columns+column] }

// side is one parameter of a heat map.
type side struct {
	axis
	cells int
	cell  map[framework.Value]int
}

func newSide(name string, values []framework.Value) side {
	values = inOrder(values)
	s := side{categoryAxis(name, values), min(len(values), mostCells), map[framework.Value]int{}}
	for i, v := range values {
		s.cell[v] = int(s.at(float64(i)) * float64(s.cells))
	}
	return s
}

func (e *experiment) heatMap() []panel {
	grid := render.NewGrid(e.Result)
	if grid == nil || len(e.ranking) == 0 {
		return nil
	}
	across, up := newSide(e.measured(e.Swept[1]), grid.Columns), newSide(e.measured(e.Swept[0]), grid.Rows)
	first, _ := e.chosen(e.ranking[0])
	last, _ := e.chosen(e.ranking[len(e.ranking)-1])
	scale := linearAxis("", []float64{first.Mean, last.Mean})

	c := cells{across.cells, up.cells, make([]float64, across.cells*up.cells)}
	counts, standings := make([]float64, len(c.values)), make([]standing, len(c.values))
	widest := 0.0
	for _, config := range e.ranking {
		own, _ := e.chosen(config)
		params := e.Configs[config].Params
		i := up.cell[params[e.Swept[0]]]*c.columns + across.cell[params[e.Swept[1]]]
		c.values[i] += scale.at(own.Mean)
		counts[i]++
		if counts[i] == 1 || e.standings[config] > standings[i] {
			standings[i] = e.standings[config]
		}
		widest = max(widest, render.HalfWidth(own))
	}
	marked := map[standing]plotter.XYs{}
	for i := range c.values {
		c.values[i] /= counts[i]
		marked[standings[i]] = append(marked[standings[i]], plotter.XY{X: c.X(i % c.columns), Y: c.Y(i / c.columns)})
	}

	colours := newColours(e.Minimize != "")
	p := newChart(across.axis, up.axis, 0)
	layers(p, colours.paint(c))
	layers(p, marks(marked, min(5, 80/vg.Length(max(c.columns, c.rows))))...)

	within := render.Margin(widest)
	caption := fmt.Sprintf("Each mean is within ±%s at %s.", within, e.level())
	if len(c.values) < len(e.Configs) {
		caption += " A cell has the average of neighbouring configurations, and the mark of the best of them."
	}
	if slices.ContainsFunc(c.values, math.IsNaN) {
		caption += " Grey cells are undefined."
	}
	return []panel{{
		Title: e.measured(e.Estimate) + " by " + e.called(e.Swept[0]) + " and " + e.called(e.Swept[1]), Caption: caption, Key: key(standings), Cells: true,
		SVG: inlineSVG(heatMapHeight, func(canvas draw.Canvas) { withColourBar(canvas, p, colours.bar(scale)) }),
	}}
}

// withColourBar draws a chart, and on its right a bar as high as its data.
func withColourBar(canvas draw.Canvas, chart, bar *plot.Plot) {
	const gap, barWidth = 14, 12
	width := gap + barWidth + bar.DataCanvas(canvas).Min.X - canvas.Min.X
	left := draw.Crop(canvas, 0, -width, 0, -fontSize/2)
	chart.Draw(left)
	right := chart.DataCanvas(left)
	right.Min.X, right.Max.X = left.Max.X+gap, canvas.Max.X
	bar.Draw(right)
}

// colours is a palette that is even in lightness, and so survives a grey printer.
type colours []color.Color

func (c colours) Colors() []color.Color { return c }

// newColours makes the better end the darker one.
func newColours(lowIsBetter bool) colours {
	// NewLuminance fails only if these do not get lighter.
	ramp, _ := moreland.NewLuminance([]color.Color{rgb(0x12305c), blue, rgb(0x4fa3b8), rgb(0xb5ddc8), rgb(0xf7f8dc)})
	ramp.SetMax(1)
	c := make(colours, shades)
	for i := range c {
		c[i], _ = ramp.At(float64(i) / (shades - 1)) // which is in range
	}
	if !lowIsBetter {
		slices.Reverse(c)
	}
	return c
}

func (c colours) paint(values cells) *plotter.HeatMap {
	return &plotter.HeatMap{GridXYZ: values, Palette: c, Max: 1, NaN: rgb(0xc4c4c4), Underflow: c[0], Overflow: c[shades-1]}
}

func (c colours) bar(scale axis) *plot.Plot {
	ramp := cells{columns: 1, rows: shades}
	for row := range shades {
		ramp.values = append(ramp.values, ramp.Y(row))
	}
	p := newChart(axis{}, scale, 0)
	layers(p, c.paint(ramp))
	return p
}
