package fit

import (
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/picture"
)

// Plot draws the three best laws as "png" or "svg": over a histogram, and their quantiles against those of the data.
func (r *Result) Plot(w io.Writer, format string) error {
	const width, height, pad = 11 * vg.Inch, 5 * vg.Inch, 5 * vg.Millimeter
	canvas, err := picture.New(format, width, height)
	if err != nil {
		return err
	}
	left, right := plot.New(), plot.New()
	left.Title.Text, left.X.Label.Text, left.Y.Label.Text = "Observed and expected counts", "value", "observations"
	right.Title.Text, right.X.Label.Text, right.Y.Label.Text = "Quantiles: a law that fits follows the diagonal", "of the law", "of the data"
	bins := r.bins()
	left.Add(&plotter.Histogram{Bins: bins, FillColor: color.Gray{0xdd}, LineStyle: draw.LineStyle{Color: color.White, Width: 0.5}})
	low, high := r.sorted.least(), r.sorted.most()
	right.Add(&plotter.Line{XYs: plotter.XYs{{X: low, Y: low}, {X: high, Y: high}}, LineStyle: draw.LineStyle{Color: color.Gray{0x99}, Width: 1}})
	colours := []color.RGBA{{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}}
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.CrossGlyph{}, draw.TriangleGlyph{}}
	for i, f := range r.Fits[:min(len(r.Fits), len(colours))] {
		line := &plotter.Line{LineStyle: draw.LineStyle{Color: colours[i], Width: 1.5, Dashes: [][]vg.Length{nil, {6, 3}, {2, 2}}[i]}}
		for _, bin := range bins {
			line.XYs = append(line.XYs, plotter.XY{X: (bin.Min + bin.Max) / 2, Y: r.sorted.n() * (f.law.CDF(bin.Max) - f.law.CDF(bin.Min))})
		}
		dots := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: colours[i], Radius: 1.8, Shape: shapes[i]}}
		for rank := 0; rank < r.N; rank += 1 + min(rank, r.N-1-rank)/40 { // all of the tails, and less of the middle
			if x := f.law.Quantile((float64(rank) + 0.5) / r.sorted.n()); math.Abs(x) < 1e150 {
				dots.XYs = append(dots.XYs, plotter.XY{X: x, Y: r.sorted[rank]})
			}
		}
		left.Add(line)
		right.Add(dots)
		left.Legend.Add(f.Law, line)
		right.Legend.Add(f.Law, dots)
	}
	left.Legend.Top = true
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	tiles := draw.Tiles{Rows: 1, Cols: 2, PadX: 2 * pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	left.Draw(tiles.At(page, 0, 0))
	right.Draw(tiles.At(page, 1, 0))
	_, err = canvas.WriteTo(w)
	return err
}

// bins leave far outliers to the other plot, and hold equally many of any values to which the data were rounded.
func (r *Result) bins() []plotter.HistogramBin {
	s, step := r.sorted, gridOf(r.sorted).step
	low, high := s.least(), s.most()
	if first, third := s[r.N/4], s[r.N*3/4]; third > first {
		low, high = max(low, first-6*(third-first)), min(high, third+6*(third-first))
	}
	if r.Fits[0].family.support.whole {
		step = 1
	}
	width := (high - low) / min(math.Ceil(2*math.Cbrt(s.n())), 60) * (1 + 1e-9)
	if step > 0 {
		low, width = low-step/2, step*math.Ceil(width/step)
	}
	bins := make([]plotter.HistogramBin, int((high-low)/width)+1)
	for i := range bins {
		bins[i].Min, bins[i].Max = low+float64(i)*width, low+float64(i+1)*width
	}
	for _, x := range s {
		if x >= low && x <= high {
			bins[int((x-low)/width)].Weight++
		}
	}
	return bins
}
