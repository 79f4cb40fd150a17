package render

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

const mostSlopes = 20 // of a gradient, as rows of the terminal

// Slopes returns a configuration's gradient, which is that of the result's chosen estimate.
func Slopes(r *framework.Result, config int) map[string]framework.Slope {
	return r.Config(config).Gradient[r.Estimate]
}

// SlopeEffects is Effects for a gradient. A parameter that is 0 rises by 0.01.
func SlopeEffects(r *framework.Result, config int) []Effect {
	var effects []Effect
	numberOf := numbers(r, config)
	for name, s := range Slopes(r, config) {
		effects = append(effects, newEffect(name, s.Estimate, cmp.Or(math.Abs(numberOf(name)), 1)/100))
	}
	return ranked(effects)
}

// ArraySlopes is the derivatives by the elements of a vector or a matrix, row by row. Those that the gradient lacks are nil.
type ArraySlopes struct {
	Name    string
	Columns int // 0 for a vector
	Slopes  []*framework.Slope
}

// Arrays has those of which a configuration's gradient has several elements.
func Arrays(r *framework.Result, config int) (arrays []ArraySlopes) {
	params, slopes := r.Config(0).Params, Slopes(r, config)
	for _, name := range slices.Sorted(maps.Keys(params)) {
		numbers, columns := params[name].List()
		a, count := ArraySlopes{name, columns, make([]*framework.Slope, len(numbers))}, 0
		for i := range numbers {
			if s, has := slopes[name+param.Array{Numbers: numbers, Columns: columns}.Index(i)]; has {
				a.Slopes[i], count = &s, count+1
			}
		}
		if count > 1 {
			arrays = append(arrays, a)
		}
	}
	return arrays
}

// Gradients has a sheet of at most so many rows for each configuration that is shown, and says if that is not all.
func Gradients(r *framework.Result, most int) (sheets []Sheet, note string) {
	if r.Gradient == nil || len(r.Configs) == 0 {
		return nil, ""
	}
	for _, config := range differentiated(r) {
		if s := gradientSheet(r, config, most); s.Rows != nil {
			sheets = append(sheets, s)
		}
	}
	if len(differentiated(r)) < len(r.Configs) || len(Slopes(r, Answer(r))) > most {
		note = "--csv and --json have every derivative."
	}
	return sheets, note
}

func gradientSheet(r *framework.Result, config, most int) Sheet {
	within, slopes, effects := "± "+Percent(r.Confidence), Slopes(r, config), SlopeEffects(r, config)
	s := Sheet{Title: "Gradient of " + r.Estimate, Header: []string{"by", "derivative", within, "effect of +1%"}}
	if len(r.Configs) > 1 {
		s.Title += " at " + Label(r, config)
	}
	compared := config != r.BaselineIndex
	if compared {
		s.Header = append(s.Header, "less the baseline's", within)
	}
	s.Header = append(s.Header, "method")
	var remarks []string
	if len(effects) > most {
		remarks = append(remarks, fmt.Sprintf("the %d largest effects of %s", most, Count(len(effects))))
	}
	numberOf := numbers(r, config)
	for i, effect := range effects {
		found, size := slopes[effect.Name], ownDigits(effect.Estimate)
		method := found.Method
		if found.Step > 0 {
			method = strings.TrimSpace(found.OneSided+" "+method) + ", step " + rough(found.Step)
			if remark := "differences are used where " + found.Reason; !slices.Contains(remarks, remark) {
				remarks = append(remarks, remark)
			}
		}
		if numberOf(effect.Name) == 0 {
			size += " (of +0.01)"
		}
		cells := slices.Concat([]string{effect.Name}, s.figure(found.Estimate, found.Doubtful, true), []string{size})
		if d := cmp.Or(found.Difference, new(framework.Difference)); compared {
			cells = append(cells, s.figure(d.Estimate, d.Doubtful, found.Difference != nil)...)
		}
		if i < most {
			s.Rows = append(s.Rows, Row{Config: config, Cells: append(cells, method)})
		}
	}
	s.Doc = strings.Join(remarks, "; ")
	return s
}

func gradientText(w io.Writer, r *framework.Result) {
	sheets, note := Gradients(r, mostSlopes)
	for _, s := range sheets {
		s.write(w)
		var rows [][]string
		for _, a := range Arrays(r, s.Rows[0].Config) {
			if a.Columns == 0 {
				rows = append(rows, a.profile())
			}
		}
		if rows != nil {
			fmt.Fprintln(w)
			Table(w, rows)
		}
	}
	if note != "" {
		fmt.Fprintf(w, "\n%s\n", note)
	}
}

// profile sketches a vector's derivatives as those of an array of estimates are.
func (a ArraySlopes) profile() []string {
	p, c := Profile{}, framework.Config{Estimates: map[string]framework.Estimate{}}
	for i, s := range a.Slopes {
		p.Elements = append(p.Elements, framework.Quantity{Name: fmt.Sprint(i)})
		if s != nil {
			c.Estimates[fmt.Sprint(i)] = s.Estimate
		}
	}
	low, high := p.limits(&framework.Result{Configs: []framework.Config{c}}, []int{0})
	return []string{fmt.Sprintf("by %s[0..%d]", a.Name, len(a.Slopes)-1), p.sparkline(c, low, high, min(longestSparkline, Width()*3/8)), "from " + rough(low) + " to " + rough(high)}
}

// slopeDoubts tells of the first derivative that is in doubt although its estimate is not, and counts the others.
// One that is 0 in every replication is mostly just that, so it is only marked.
func slopeDoubts(r *framework.Result) []string {
	var found doubts
	for config := 0; r.Gradient != nil && config < len(r.Configs); config++ {
		slopes := Slopes(r, config)
		for _, name := range inOrder(slopes) {
			if s := slopes[name]; namesMend(s.Doubtful) || r.Configs[config].Doubtful[r.Estimate] == "" && (s.Mean != 0 || s.Method != "adjoint") {
				found.add(config, "the derivative by "+name, s.Doubtful)
			}
		}
	}
	return found.tell(r, "")
}

// inOrder lists the names of a gradient, with x[2] before x[10].
func inOrder(slopes map[string]framework.Slope) []string {
	return slices.SortedFunc(maps.Keys(slopes), func(a, b string) int {
		return slices.CompareFunc(strings.Split(a, "["), strings.Split(b, "["), func(a, b string) int {
			if strings.HasSuffix(a, "]") {
				return cmp.Or(len(a)-len(b), cmp.Compare(a, b))
			}
			return cmp.Compare(a, b)
		})
	})
}
