package report

import (
	"html/template"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A figure fills half of the page, or all of a narrow one.
const (
	chartWidth  vg.Length = 460
	chartHeight vg.Length = 260
	fontSize    vg.Length = 12.5
)

// heightOfRows is that of a figure with a row for each of some names.
func heightOfRows(rows int) vg.Length { return min(chartHeight, vg.Length(110+30*rows)) }

// rgb is an opaque colour, as in CSS.
type rgb uint32

func (c rgb) RGBA() (r, g, b, a uint32) {
	return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 0xff}.RGBA()
}

// These go with page.css.
const (
	white    rgb = 0xffffff
	muted    rgb = 0x586472
	rule     rgb = 0xe3e7ec
	blue     rgb = 0x1f5f99
	midBlue  rgb = 0x6fa3cc
	paleBlue rgb = 0xd3e4f3
	orange   rgb = 0xe07b12
	red      rgb = 0xb3261e
)

// newChart makes a plot of the unit square with a margin around it.
func newChart(x, y axis, margin float64) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	dress(&p.X, x, margin)
	dress(&p.Y, y, margin)
	p.X.Tick.Marker = plot.ConstantTicks(spaced(x.ticks, p.X.Tick.Label))
	return p
}

func dress(a *plot.Axis, from axis, margin float64) {
	a.Min, a.Max, a.Padding = -margin, 1+margin, 0
	a.Label.Text, a.Label.Padding = shorten(from.title, 40), 6
	for _, style := range []*draw.TextStyle{&a.Label.TextStyle, &a.Tick.Label} {
		style.Color, style.Font = muted, font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize}
	}
	a.Width = 0
	a.Tick.Marker, a.Tick.Length, a.Tick.Color, a.Tick.Width = plot.ConstantTicks(from.ticks), 4, rule, 1
}

// spaced drops ticks evenly until the labels of a horizontal axis do not touch.
func spaced(ticks []plot.Tick, style draw.TextStyle) []plot.Tick {
	const length = chartWidth * 0.72 // about what the vertical axis leaves
	for step := 1; ; step++ {
		var kept []plot.Tick
		crowded := false
		for i := 0; i < len(ticks); i += step {
			kept = append(kept, ticks[i])
			if i > 0 {
				a, b := ticks[i-step], ticks[i]
				crowded = crowded || length*vg.Length(b.Value-a.Value) < (style.Width(a.Label)+style.Width(b.Label))/2+5
			}
		}
		if !crowded {
			return kept
		}
	}
}

func gridLines() *plotter.Grid {
	line := draw.LineStyle{Color: rule, Width: 1}
	return &plotter.Grid{Vertical: line, Horizontal: line}
}

// layers adds to a chart without changing its ranges.
func layers(p *plot.Plot, plotters ...plot.Plotter) {
	for _, layer := range plotters {
		p.Add(struct{ plot.Plotter }{layer})
	}
}

func line(points plotter.XYs, c rgb, width vg.Length) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: width}}
}

func area(c rgb, rings ...plotter.XYs) *plotter.Polygon {
	return &plotter.Polygon{XYs: rings, Color: c}
}

func dots(points plotter.XYs, c rgb, radius vg.Length) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: draw.CircleGlyph{}}}
}

// cross is a glyph whose strokes are a share of its radius wide.
type cross vg.Length

func (share cross) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r, stroke := style.Radius, draw.LineStyle{Color: style.Color, Width: style.Radius * vg.Length(share)}
	c.StrokeLine2(stroke, at.X-r, at.Y-r, at.X+r, at.Y+r)
	c.StrokeLine2(stroke, at.X-r, at.Y+r, at.X+r, at.Y-r)
}

func crosses(points plotter.XYs, c rgb, radius vg.Length, shape cross) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: shape}}
}

// marks draws the infeasible as crosses and contenders as rings of a radius, and the best as a disc.
func marks(points map[standing]plotter.XYs, radius vg.Length) []plot.Plotter {
	return []plot.Plotter{
		crosses(points[infeasible], white, radius*0.9, 0.8), crosses(points[infeasible], red, radius*0.8, 0.45),
		dots(points[contender], orange, radius), dots(points[contender], white, radius*0.6),
		dots(points[best], white, 7), dots(points[best], orange, 5.5),
	}
}

// inlineSVG returns a drawing as an element of the page. vgsvg escapes all text.
func inlineSVG(height vg.Length, paint func(draw.Canvas)) template.HTML {
	canvas := vgsvg.New(chartWidth, height)
	paint(draw.Crop(draw.New(canvas), 1, -3, 1, -3))
	var text strings.Builder
	_, _ = canvas.WriteTo(&text) // a Builder does not fail
	_, element, _ := strings.Cut(text.String(), "<svg ")
	return template.HTML("<svg " + element)
}

// backwards returns points in the opposite order.
func backwards(points plotter.XYs) plotter.XYs {
	points = slices.Clone(points)
	slices.Reverse(points)
	return points
}
