// Package lookups reads tables of each type at a drawn index, and searches in a loop that lanes leave at different times.
package lookups

import "github.com/tirage-sim/tirage/rngapi"

type Params struct {
	Length int `default:"3"`

	odd   []bool
	reals []float64
	small []int16
	large []int
}

type Streams struct{ Index *rngapi.Stream }

type Outputs struct{ Real, Small, Large, Listed, Local, Least, Kept float64 }

var (
	shortReals = [3]float64{0.5, 7, -2}
	longReals  = [40]float64{1, 2, 15: 3, 4, 31: 5, 6, 39: 7}
	listedInts = [40]int8{1, 2, 15: -3, 4, 31: 5, 6, 39: 7}
	listedWide = [40]int{1, 2, 15: 3 << 40, -4, 31: 5, 6, 39: 7}
)

func Prepare(p *Params, setup *rngapi.Stream) error {
	for i := range p.Length {
		p.odd, p.reals = append(p.odd, i%2 == 1), append(p.reals, setup.Uniform())
		p.small, p.large = append(p.small, int16(100-7*i)), append(p.large, i-i*i<<33)
	}
	return nil
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	times := make([]float64, len(p.reals))
	reals, small, large := [3]float64{p.reals[0], 2, 3}, [3]int16{4, p.small[0], 6}, [3]int{7 << 40, 8, p.large[0]}
	for s.Index.Uniform() < 0.9 {
		i := s.Index.Int(0, p.Length-1)
		if out.Real += p.reals[i]; p.odd[i] {
			out.Small += float64(p.small[i])
		}
		out.Large += float64(p.large[i])
		out.Listed += shortReals[i%3] + longReals[i%40] + float64(listedInts[i%40]) + float64(listedWide[i%40])
		out.Local += reals[i%3] + float64(small[i%3]) + float64(large[i%3])
		times[i] -= p.reals[i]
		least := 0
		for j, t := range times {
			if t < times[least] {
				least = j
			}
		}
		// Lanes that have left the loop no longer need least, but they do need out.
		if out.Least += float64(least); least < 2 {
			out.Kept++
		}
	}
}
