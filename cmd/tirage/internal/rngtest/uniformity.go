package rngtest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Each test returns its p-value.

// cell returns the number of the cell that holds a point, when each axis of the
// unit cube is cut into side parts.
func cell(point []float64, side int) uint64 {
	var index uint64
	for _, x := range point {
		index = index*uint64(side) + uint64(x*float64(side))
	}
	return index
}

// cells returns the cells of successive points that share no draw.
func cells(u []float64, dimension, side int) []uint64 {
	indices := make([]uint64, len(u)/dimension)
	for i := range indices {
		indices[i] = cell(u[i*dimension:][:dimension], side)
	}
	return indices
}

// sideFor returns the side of the finest grid with at most that many cells.
func sideFor(cells float64, dimension int) int {
	return int(math.Pow(cells, 1/float64(dimension)) + 1e-6)
}

// repeats sorts the values and counts those that equal the one before.
func repeats(values []uint64) int {
	slices.Sort(values)
	return len(values) - len(slices.Compact(values))
}

// serial is the chi-square test on a grid with at least 32 points to a cell,
// enough for the chi-square law to hold far into its tails.
func serial(u []float64, dimension int) float64 {
	points := len(u) / dimension
	side := min(sideFor(float64(points)/32, dimension), 4096)
	counts := make([]float64, int(math.Pow(float64(side), float64(dimension))))
	for point := range slices.Chunk(u[:points*dimension], dimension) {
		counts[cell(point, side)]++
	}
	expected, statistic := float64(points)/float64(len(counts)), 0.0
	for _, count := range counts {
		statistic += (count - expected) * (count - expected) / expected
	}
	return distuv.ChiSquared{K: float64(len(counts) - 1)}.Survival(statistic)
}

func kolmogorovSmirnov(u []float64) float64 {
	// Non-negative floats sort as their bits do, and integers sort faster.
	sorted := make([]uint64, len(u))
	for i, x := range u {
		sorted[i] = math.Float64bits(math.Abs(x))
	}
	slices.Sort(sorted)
	n, distance := float64(len(u)), 0.0
	for i, bits := range sorted {
		x := math.Float64frombits(bits)
		distance = max(distance, x-float64(i)/n, float64(i+1)/n-x)
	}
	return kolmogorovSurvival(math.Sqrt(n)*distance + 1/(6*math.Sqrt(n)))
}

// kolmogorovSurvival uses whichever of the law's two series converges at once.
func kolmogorovSurvival(x float64) float64 {
	sum := 0.0
	if x < 1 {
		for k := 1.0; k <= 7; k += 2 {
			sum += math.Exp(-k * k * math.Pi * math.Pi / (8 * x * x))
		}
		return 1 - math.Sqrt(2*math.Pi)/x*sum
	}
	for k := 6.0; k >= 1; k-- {
		sum = math.Exp(-2*k*k*x*x) - sum
	}
	return 2 * sum
}

// meanCollisions is about how many collisions the grids are sized to give.
const meanCollisions = 128

// collision is Knuth's test: it counts the points in four dimensions that fall
// in a cell that is already taken.
func collision(u []float64) float64 {
	const dimension = 4
	points := float64(len(u) / dimension)
	side := sideFor(points*points/(2*meanCollisions), dimension)
	return collisionP(cells(u, dimension, side), math.Pow(float64(side), dimension))
}

func collisionP(indices []uint64, cells float64) float64 {
	points := float64(len(indices))
	taken := -cells * math.Expm1(points*math.Log1p(-1/cells))
	return poissonP(repeats(indices), points-taken)
}

// birthdaySpacings is Marsaglia's test, in two dimensions: it counts the equal
// gaps between the cells that are hit. A lattice gives far too many.
func birthdaySpacings(u []float64) float64 {
	// More points would need a grid finer than 2^28, which 31-bit draws would
	// fill unevenly.
	const mean, mostPoints = 32, 1 << 21
	points := min(len(u)/2, mostPoints)
	if !slices.ContainsFunc(u, func(x float64) bool { return math.Mod(x*0x1p24, 2) != 1 }) {
		points = min(points, 1<<15) // single precision: midpoints of 2^23 cells
	}
	cube := math.Pow(float64(points), 3)
	side := sideFor(cube/(4*mean), 2)
	days := cells(u[:2*points], 2, side)
	slices.Sort(days)
	for i := range points - 1 {
		days[i] = days[i+1] - days[i]
	}
	return poissonP(repeats(days[:points-1]), cube/(4*float64(side)*float64(side)))
}

// poissonP returns the p-value of a count. Both tails include the count itself,
// so a p-value near 1 always means that so low a count is rare. P(X >= count)
// alone would be exactly 1 for a count of 0, however likely that is.
func poissonP(count int, mean float64) float64 {
	atMost := distuv.Poisson{Lambda: mean}.CDF(float64(count))
	if atMost < 0.5 {
		return 1 - atMost
	}
	if count == 0 {
		return 0.5
	}
	// The gamma law gives P(X >= count) without subtracting from 1.
	return min(distuv.Gamma{Alpha: float64(count), Beta: 1}.CDF(mean), 0.5)
}
