package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

// axis maps values to [0, 1]. Everything is plotted in those units, with ticks
// made here, because gonum's own arithmetic overflows or repeats labels on
// ranges that are huge, tiny or narrow.
type axis struct {
	title string
	at    func(float64) float64
	ticks []plot.Tick
}

// linearAxis spans some finite values. If they are all equal they lie in the middle.
func linearAxis(title string, values []float64) axis {
	low, high := slices.Min(values), slices.Max(values)
	a := axis{title: title, at: func(x float64) float64 { return share(x, low, high) }}
	whole := !slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) })
	marks, place := roundNumbers(low, high, whole)
	for _, x := range marks {
		label := strconv.FormatFloat(x, 'g', -1, 64)
		if place >= -6 && max(-low, high) < 1e7 {
			label = strconv.FormatFloat(x, 'f', max(-place, 0), 64)
		}
		a.ticks = append(a.ticks, plot.Tick{Value: a.at(x), Label: label})
	}
	return a
}

// share is how far x lies from low to high.
func share(x, low, high float64) float64 {
	switch {
	case low == high:
		return 0.5
	case math.IsInf(high-low, 0):
		return share(x/2, low/2, high/2)
	}
	return (x - low) / (high - low)
}

// roundNumbers returns up to seven multiples of 1, 2 or 5 times 10^place, or
// else just the ends, with a place too small to write them in fixed point.
func roundNumbers(low, high float64, whole bool) (marks []float64, place int) {
	ends, half := slices.Compact([]float64{low, high}), high/2-low/2
	if half < 1e-305 || half < 1e-13*max(-low, high) {
		return ends, math.MinInt
	}
	// Parsing gives the double nearest to a decimal, which multiplying does not.
	decimal := func(digits int64) float64 {
		x, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", digits, place), 64)
		return x
	}
	place = render.Exponent(half) - 1
	if whole {
		place = max(place, 0)
	}
	for ; ; place++ {
		for _, digit := range []int64{1, 2, 5} {
			if step := decimal(digit); half/step < 3.25 {
				for k := int64(math.Floor(low / step)); decimal(k*digit) <= high; k++ {
					if x := decimal(k * digit); x >= low {
						marks = append(marks, x)
					}
				}
				return marks, place
			}
		}
	}
}

// logAxis spans some positive values. Within a factor of ten it is linear.
func logAxis(title string, values []float64) axis {
	low, high := slices.Min(values), slices.Max(values)
	if high/low < 10 {
		return linearAxis(title, values)
	}
	a := axis{title: title + " (log scale)", at: func(x float64) float64 { return share(math.Log2(x), math.Log2(low), math.Log2(high)) }}
	digits, stride := []int{1}, (render.Exponent(high)-render.Exponent(low))/7+1
	if high/low < 200 {
		digits = []int{1, 2, 5}
	}
	for power := render.Exponent(low); power <= render.Exponent(high); power += stride {
		for _, digit := range digits {
			label := fmt.Sprint(digit, "e", power)
			x, _ := strconv.ParseFloat(label, 64)
			if x < low || x > high {
				continue
			}
			if low >= 1e-4 && high < 1e7 {
				label = strconv.FormatFloat(x, 'f', -1, 64)
				if x >= 1 {
					label = render.Count(int(x))
				}
			}
			a.ticks = append(a.ticks, plot.Tick{Value: a.at(x), Label: label})
		}
	}
	return a
}

// categoryAxis gives each value the same room. It maps an index to the middle of that value's room.
func categoryAxis(title string, values []framework.Value) axis {
	const mostLabels = 16
	a := axis{title: title, at: func(i float64) float64 { return (i + 0.5) / float64(len(values)) }}
	step := 1
	for i := 0; len(values) > step*mostLabels; i++ {
		step = []int{2, 5, 10}[i%3] * int(math.Pow10(i/3))
	}
	for i := 0; i < len(values); i += step {
		label := values[i].Choice
		if label == "" {
			label = values[i].String()
			if len(label) > 10 {
				label = strconv.FormatFloat(values[i].Number, 'g', -1, 64)
			}
		}
		a.ticks = append(a.ticks, plot.Tick{Value: a.at(float64(i)), Label: shorten(label, 24)})
	}
	return a
}

func isChoice(v framework.Value) bool { return v.Choice != "" }

// inOrder sorts numbers. Choices stay as they were given.
func inOrder(values []framework.Value) []framework.Value {
	if slices.ContainsFunc(values, isChoice) {
		return values
	}
	return slices.SortedFunc(slices.Values(values), func(a, b framework.Value) int { return cmp.Compare(a.Number, b.Number) })
}

// shorten makes a user's text one line of at most so many characters.
func shorten(text string, most int) string {
	runes := []rune(strings.ReplaceAll(render.Plain(text), "\n", " "))
	if len(runes) > most {
		runes = append(runes[:most-1], '…')
	}
	return string(runes)
}
