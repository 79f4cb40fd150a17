package rngtest

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"math/cmplx"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/picture"
)

// PlotDraws is how many draws make a good picture. [Plot] ignores any more.
const PlotDraws = 6000

// Plot draws successive pairs and triples of u side by side, as "png" or "svg".
// The cube of triples is turned so that the planes on which they lie most
// nearly are seen edge-on.
func Plot(w io.Writer, format, title string, u []float64) error {
	const width, height = 11 * vg.Inch, 5.5 * vg.Inch
	canvas, err := picture.New(format, width, height)
	if err != nil {
		return err
	}
	if len(u) < 3 {
		return fmt.Errorf("cannot plot %d draws: a triple needs 3", len(u))
	}
	u = u[:min(len(u), PlotDraws)]
	if err := checkUniforms(u); err != nil {
		return err
	}

	normal := strongestPlanes(u)
	across := r3.Unit(normal)
	up := r3.Vec{Z: 1}
	if normal.X == 0 && normal.Y == 0 {
		up = r3.Vec{Y: 1}
	}
	up = r3.Unit(r3.Sub(up, r3.Scale(r3.Dot(up, across), across)))
	var flat, turned plotter.XYs
	for i := range len(u) - 2 {
		flat = append(flat, plotter.XY{X: u[i], Y: u[i+1]})
		turned = append(turned, plotter.XY{X: r3.Dot(normal, triple(u, i)), Y: r3.Dot(up, triple(u, i))})
	}
	left, err := scatter(title+": successive pairs", "u(i)", "u(i+1)", flat)
	if err != nil {
		return err
	}
	left.X.Min, left.X.Max, left.Y.Min, left.Y.Max = 0, 1, 0, 1
	right, err := scatter(title+": successive triples", linearForm(normal), "height in the turned cube", turned)
	if err != nil {
		return err
	}

	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	const pad = 5 * vg.Millimeter
	tiles := draw.Tiles{Rows: 1, Cols: 2, PadX: 2 * pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	left.Draw(tiles.At(page, 0, 0))
	right.Draw(tiles.At(page, 1, 0))
	_, err = canvas.WriteTo(w)
	return err
}

func scatter(title, x, y string, points plotter.XYs) (*plot.Plot, error) {
	dots, err := plotter.NewScatter(points)
	if err != nil {
		return nil, err
	}
	dots.GlyphStyle = draw.GlyphStyle{Color: color.RGBA{0x1f, 0x4e, 0x8c, 0xff}, Radius: 0.7, Shape: draw.BoxGlyph{}}
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Add(dots)
	return p, nil
}

func triple(u []float64, i int) r3.Vec { return r3.Vec{X: u[i], Y: u[i+1], Z: u[i+2]} }

// strongestPlanes returns the small whole vector h for which h.x, modulo 1,
// varies least over the triples x. For RANDU that is (9, -6, 1).
func strongestPlanes(u []float64) r3.Vec {
	const reach, sample = 12, 256
	var best r3.Vec
	bestScore := math.Inf(-1)
	for x := 0.0; x <= reach; x++ { // h and -h give the same planes
		for y := -reach; y <= reach; y++ {
			for z := -reach; z <= reach; z++ {
				h := r3.Vec{X: x, Y: float64(y), Z: float64(z)}
				var sum complex128
				for i := range min(len(u)-2, sample) {
					sum += cmplx.Rect(1, 2*math.Pi*r3.Dot(h, triple(u, i)))
				}
				// Among equals, the shortest vector has the widest gaps.
				if score := cmplx.Abs(sum) - 1e-3*r3.Norm(h); h != (r3.Vec{}) && score > bestScore {
					best, bestScore = h, score
				}
			}
		}
	}
	return best
}

func linearForm(h r3.Vec) string {
	form := fmt.Sprintf("%g u(i) + %g u(i+1) + %g u(i+2)", h.X, h.Y, h.Z)
	return strings.NewReplacer("+ -1 ", "− ", "+ -", "− ", "+ 1 ", "+ ").Replace(form)
}
