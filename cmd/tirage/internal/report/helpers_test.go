package report

import (
	"encoding/xml"
	"html"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func estimate(mean, half float64) framework.Estimate {
	return framework.Estimate{Mean: mean, Variance: half, StdError: half / 2, CI: [2]float64{mean - half, mean + half}}
}

func numbers(xs ...float64) (values []framework.Value) {
	for _, x := range xs {
		values = append(values, framework.Value{Number: x})
	}
	return values
}

func upTo(n int) (values []framework.Value) {
	for i := range n {
		values = append(values, framework.Value{Number: float64(i)})
	}
	return values
}

// sweep makes a result over parameters a, b, ... that maximises gain. A mean of NaN is undefined.
func sweep(gain func(config int) framework.Estimate, axes ...[]framework.Value) framework.Result {
	r := framework.Result{
		Experiment: framework.Experiment{Model: "toy", N: 1024, Confidence: 0.95, Estimate: "gain"},
		PlannedN:   1024, Quantities: []framework.Quantity{{Name: "gain", Doc: "what is gained"}},
	}
	count := 1
	for i, values := range axes {
		r.Swept, count = append(r.Swept, string(rune('a'+i))), count*len(values)
	}
	for config := range count {
		c, rest := framework.Config{Params: map[string]framework.Value{}}, config
		for i, values := range slices.Backward(axes) {
			c.Params[r.Swept[i]], rest = values[rest%len(values)], rest/len(values)
		}
		if e := gain(config); math.IsNaN(e.Mean) {
			c.Undefined = map[string]string{"gain": "it divides by 0"}
		} else {
			c.Estimates = map[string]framework.Estimate{"gain": e}
			if d := estimate(e.Mean-gain(0).Mean, e.StdError); config > 0 && d.CI[1]-d.CI[0] < math.Inf(1) {
				c.Differences = map[string]framework.Difference{"gain": {Estimate: d, CRNFactor: 12.5}}
			}
			if count > 1 && (r.Selection == nil || e.Mean > gain(r.Selection.Best).Mean) {
				r.Maximize, r.Selection = "gain", &framework.Selection{Best: config, Set: []int{config}}
			}
		}
		r.Configs = append(r.Configs, c)
	}
	if e := gain(0); !math.IsNaN(e.Mean) {
		r.Convergence = []framework.Point{{N: 512, Estimate: e}, {N: 1024, Estimate: e}}
		r.Histogram = &framework.Histogram{Output: "gain", Min: e.CI[0], Max: e.CI[1], Counts: []int{24, 1000}}
	}
	return r
}

func study(results ...framework.Result) *framework.Results {
	return &framework.Results{Format: 1, Experiments: results}
}

// written returns the page, once it has checked what must hold for every page.
func written(t testing.TB, results *framework.Results) string {
	t.Helper()
	var page strings.Builder
	if err := Write(&page, results); err != nil {
		t.Fatal(err)
	}
	ours := strings.Fields(`html head meta title style body main nav section h1 h2 h3 p a b i small span div dl dt dd code
		figure figcaption details summary table thead tbody tr th td svg g path text`)
	for _, tag := range matches(`<(\w+)`, page.String()) {
		if !slices.Contains(ours, tag) {
			t.Fatalf("the page has a <%s>", tag)
		}
	}
	for _, data := range matches(`<path d="([^"]*)"`, page.String()) {
		for _, field := range strings.FieldsFunc(data, func(r rune) bool { return strings.ContainsRune("MLAZ, ", r) }) {
			if x, err := strconv.ParseFloat(field, 64); err != nil || !(x >= -8 && x <= float64(chartWidth)+8) {
				t.Fatalf("a path leaves its figure: %.200s", data)
			}
		}
	}
	return page.String()
}

func matches(pattern, text string) (groups []string) {
	for _, match := range regexp.MustCompile("(?s)"+pattern).FindAllStringSubmatch(text, -1) {
		groups = append(groups, match[1])
	}
	return groups
}

// prose is a page's text without its markup.
func prose(page string) string {
	return html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(page, ""))
}

// drawing is what a figure has, in points from its lower left corner.
type drawing struct {
	labels map[string]spot
	discs  []spot // of the mark of the best
}

type spot struct{ x, y float64 }

func readDrawing(t *testing.T, p panel) drawing {
	t.Helper()
	d := drawing{labels: map[string]spot{}}
	for decoder := xml.NewDecoder(strings.NewReader(string(p.SVG))); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "text" {
			var label struct {
				X    float64 `xml:"x,attr"`
				Y    float64 `xml:"y,attr"`
				Text string  `xml:",chardata"`
			}
			if err := decoder.DecodeElement(&label, &start); err != nil {
				t.Fatal(err)
			}
			d.labels[label.Text] = spot{label.X, -label.Y}
		}
	}
	for _, start := range matches(`d="M([\d.]+,[\d.]+)(?:L[\d.,]+)?A5\.5,`, string(p.SVG)) {
		right, middle, _ := strings.Cut(start, ",")
		x, _ := strconv.ParseFloat(right, 64)
		y, _ := strconv.ParseFloat(middle, 64)
		d.discs = append(d.discs, spot{x - 5.5, y})
	}
	return d
}
