// Package cma is the evolution strategy with covariance matrix adaptation (CMA-ES) of
// Hansen and Ostermeier, with Hansen's usual rates. It draws populations from a normal
// law, and moves and shapes that law after the better half of each.
//
// gonum has one too, but its sums and exponentials differ in the last bits between
// processors, and one changed rank changes the answer. Here every product that feeds
// a sum is wrapped in float64(), so that Go cannot fuse it.
package cma

import (
	"math"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
)

// Strategy is the normal law of the next population.
type Strategy struct {
	Mean []float64

	step       float64     // the scale of the law
	covariance [][]float64 // its shape, as a lower triangle
	factor     [][]float64 // the Cholesky factor of that

	stepPath, shapePath []float64 // fading sums of the mean's moves
	weights             []float64 // of the better half, best first
	mass                float64   // how many equal parents the weights are worth

	normals, moves [][]float64 // of each member of the last population, before and after the factor
}

// New starts with the same deviation in every direction.
func New(mean []float64, deviation float64, population int) *Strategy {
	d := len(mean)
	s := &Strategy{
		Mean: slices.Clone(mean), step: deviation, stepPath: make([]float64, d), shapePath: make([]float64, d),
		normals: make([][]float64, population), moves: make([][]float64, population),
	}
	for i := range d {
		s.covariance, s.factor = append(s.covariance, make([]float64, i+1)), append(s.factor, make([]float64, i+1))
		s.covariance[i][i] = 1
	}
	sum := 0.0
	for i := range population / 2 {
		s.weights = append(s.weights, distapi.Log(float64(population+1)/float64(2*i+2)))
		sum += s.weights[i]
	}
	for i := range s.weights {
		s.weights[i] /= sum
	}
	s.mass = 1 / dot(s.weights, s.weights)
	return s
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}

func mix(a, x, b, y float64) float64 { return float64(a*x) + float64(b*y) }

// Deviation is the standard deviation of one coordinate.
func (s *Strategy) Deviation(i int) float64 { return float64(s.step * math.Sqrt(s.covariance[i][i])) }

// Confine keeps the deviation of one coordinate within limits.
func (s *Strategy) Confine(i int, least, most float64) {
	if deviation := s.Deviation(i); deviation < least {
		s.covariance[i][i] = (least / s.step) * (least / s.step)
	} else if deviation > most {
		s.stretch(i, most/deviation)
	}
}

// stretch multiplies the deviation of one coordinate, and keeps its correlations.
func (s *Strategy) stretch(i int, factor float64) {
	for j := range s.Mean {
		s.covariance[max(i, j)][min(i, j)] *= factor
	}
	s.covariance[i][i] *= factor
	s.shapePath[i] *= factor
}

// Hold keeps one coordinate of the mean within limits. Moves that it undoes no longer call for longer steps.
func (s *Strategy) Hold(i int, least, most float64) {
	if s.Mean[i] < least || s.Mean[i] > most {
		s.Mean[i], s.stepPath[i], s.shapePath[i] = min(max(s.Mean[i], least), most), 0, 0
	}
}

// Finest is the least share of a coordinate's deviation that is left when the earlier ones are known. It is small in a narrow valley.
func (s *Strategy) Finest() float64 {
	s.factorise()
	share := 1.0
	for i, row := range s.factor {
		share = min(share, row[i]/math.Sqrt(s.covariance[i][i]))
	}
	return share
}

// LearnScales is Learn, and also adapts each coordinate's deviation at a quicker rate of its own, after Akimoto and
// Hansen's diagonal decoding. Strong correlations damp that, since it would turn the law out of a narrow valley.
func (s *Strategy) LearnScales(ranking []int) {
	root := math.Sqrt(math.Sqrt(float64(len(s.Mean) + 1)))
	rate := min(1, (s.mass-1.5+1/s.mass)/mix(4, root*root*root, 0.5, s.mass)) / max(1, 2/s.Finest()-2)
	factors := make([]float64, len(s.Mean))
	for i := range factors {
		var gain float64
		for rank, w := range s.weights {
			good, bad := s.moves[ranking[rank]][i], s.moves[ranking[len(ranking)-1-rank]][i]
			gain += float64(w * mix(good, good, -bad, bad))
		}
		factors[i] = distapi.Exp(rate / 2 * gain / s.covariance[i][i])
	}
	s.Learn(ranking)
	for i, factor := range factors {
		s.stretch(i, factor)
	}
}

// factorise raises a pivot that rounding has left at 0 or below.
func (s *Strategy) factorise() {
	for i, row := range s.factor {
		for j := range i {
			row[j] = (s.covariance[i][j] - dot(row[:j], s.factor[j])) / s.factor[j][j]
		}
		row[i] = math.Sqrt(max(s.covariance[i][i]-dot(row[:i], row), s.covariance[i][i]*1e-12, 1e-300))
	}
}

// Draw returns the next population.
func (s *Strategy) Draw(uniform func() float64) [][]float64 {
	s.factorise()
	d, population := len(s.Mean), make([][]float64, len(s.moves))
	for k := range population {
		normal, move, member := make([]float64, d), make([]float64, d), make([]float64, d)
		for i := range d {
			normal[i] = distapi.StandardNormalQuantile(uniform())
			move[i] = dot(s.factor[i], normal)
			member[i] = mix(1, s.Mean[i], s.step, move[i])
		}
		s.normals[k], s.moves[k], population[k] = normal, move, member
	}
	return population
}

// Learn adapts the law to the last population, given its members' indexes from the best to the worst.
func (s *Strategy) Learn(ranking []int) {
	d, mass := float64(len(s.Mean)), s.mass
	stepRate, pathRate := (mass+2)/(d+mass+5), (4+mass/d)/(d+4+2*mass/d)
	rankOne := 2 / mix(d+1.3, d+1.3, 1, mass)
	rankMany := min(1-rankOne, 2*(mass-2+1/mass)/mix(d+2, d+2, 1, mass))
	damping := mix(1, 1+stepRate, 2, max(0, math.Sqrt((mass-1)/(d+1))-1))

	// parents[i] has coordinate i of the better half's moves.
	parents, weighted := make([][]float64, len(s.Mean)), make([][]float64, len(s.Mean))
	for i := range s.Mean {
		var normal float64
		for rank, w := range s.weights {
			k := ranking[rank]
			normal += float64(w * s.normals[k][i])
			parents[i], weighted[i] = append(parents[i], s.moves[k][i]), append(weighted[i], w*s.moves[k][i])
		}
		move := dot(s.weights, parents[i])
		s.Mean[i] = mix(1, s.Mean[i], s.step, move)
		s.stepPath[i] = mix(1-stepRate, s.stepPath[i], math.Sqrt(stepRate*(2-stepRate)*mass), normal)
		s.shapePath[i] = mix(1-pathRate, s.shapePath[i], math.Sqrt(pathRate*(2-pathRate)*mass), move)
	}
	for i, row := range s.covariance {
		for j := range row {
			learnt := mix(rankOne*s.shapePath[i], s.shapePath[j], rankMany, dot(weighted[i], parents[j]))
			row[j] = mix(1-rankOne-rankMany, row[j], 1, learnt)
		}
	}
	// Moves that add up to more than a random walk's call for longer steps.
	walk := math.Sqrt(d) * (1 - 1/(4*d) + 1/(21*d*d))
	s.step *= distapi.Exp(min(stepRate/damping*(math.Sqrt(dot(s.stepPath, s.stepPath))/walk-1), 1))
}
