package draw

import (
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/rngapi"
)

// The constructions of a [Brownian] path. All give the same law. With Sobol'
// points the first draws are the most even, so a construction that lets them
// decide more of the path leaves less variance.
const (
	// Steps draws the increments in time order.
	Steps = "steps"
	// Bridge draws the last point first, and then the middle of each gap.
	Bridge = "bridge"
	// PCA draws the principal components, the largest first. Its cost grows as
	// the square of the number of times, so it takes at most [MaxPCATimes].
	PCA = "pca"
)

const (
	// MaxPCATimes is the most times that [PCA] takes.
	MaxPCATimes = 512
	maxTimes    = 1 << 20
	latestTime  = 1e30
)

// Brownian is standard Brownian motion, which is 0 at time 0, seen at fixed
// times. Make one with [NewBrownian], in Prepare, and draw it with [Path].
type Brownian struct {
	// Each construction fills its own slice, and leaves the others empty.
	deviations []float64    // of each increment
	bridge     []bridgeStep // in the order of the draws
	components []float64    // one whole path after another
	times      int
}

// A bridgeStep sets one point of the path from two that are already drawn.
type bridgeStep struct {
	point, left, right                 int
	leftWeight, rightWeight, deviation float64
}

// NewBrownian returns the motion at 1 to 2^20 increasing times from 0 to 1e30,
// to be drawn by the construction [Steps], [Bridge] or [PCA].
func NewBrownian(times []float64, construction string) (Brownian, error) {
	if len(times) < 1 || len(times) > maxTimes {
		return Brownian{}, fmt.Errorf("brownian: there must be from 1 to %d times, not %d", maxTimes, len(times))
	}
	for i, t := range times {
		if !(t >= 0 && t <= latestTime) {
			return Brownian{}, fmt.Errorf("brownian: times[%d] must be from 0 to %g, not %g", i, latestTime, t)
		}
		if i > 0 && t <= times[i-1] {
			return Brownian{}, fmt.Errorf("brownian: the times must increase, but times[%d] is %g after %g", i, t, times[i-1])
		}
	}
	b := Brownian{times: len(times)}
	switch construction {
	case Steps:
		b.deviations = incrementDeviations(times)
	case Bridge:
		b.bridge = bridgeSteps(times)
	case PCA:
		if len(times) > MaxPCATimes {
			return Brownian{}, fmt.Errorf("brownian: %s takes at most %d times, not %d; use %s", PCA, MaxPCATimes, len(times), Bridge)
		}
		b.components = principalComponents(times)
	default:
		return Brownian{}, fmt.Errorf("brownian: the construction must be %s, %s or %s, not %.40q", Steps, Bridge, PCA, construction)
	}
	return b, nil
}

// Path sets w[i] to the motion at time i, inverting one uniform for each time.
// Pass a slice of a local array, as in w[:]. It may be longer than the times, and
// the rest is left alone; if it is shorter, Path panics.
func Path(s *rngapi.Stream, b Brownian, w []float64) { b.Sample(s, w) }

// Sample is [Path] for any source of uniforms.
func (b Brownian) Sample(src distapi.Source, w []float64) {
	n := b.times
	if n == 0 || len(w) < n {
		panic(fmt.Errorf("brownian: the path has %d times and the slice room for %d; it needs at least one, and room for all", n, len(w)))
	}
	for i := range n {
		w[i] = 0
	}
	// One loop serves all three, so that a kernel holds one copy of the draw.
	var level, z1, z2, z3 float64 // the z of one, two and three turns before
	for j := range n {
		z := distapi.StandardNormalQuantile(src.Uniform())
		switch {
		case len(b.deviations) > 0:
			level = math.FMA(b.deviations[j], z, level)
			w[j] = level
		case len(b.bridge) > 0:
			step := b.bridge[j]
			w[step.point] = math.FMA(step.deviation, z, math.FMA(step.leftWeight, w[step.left], step.rightWeight*w[step.right]))
		case j >= n-n%4:
			for i, c := range b.components[j*n:][:n] {
				w[i] = math.FMA(c, z, w[i])
			}
		case j%4 == 3: // four components in one pass over the path
			c3, c2, c1, c := b.components[(j-3)*n:][:n], b.components[(j-2)*n:][:n], b.components[(j-1)*n:][:n], b.components[j*n:][:n]
			for i := range n {
				w[i] = math.FMA(c[i], z, math.FMA(c1[i], z1, math.FMA(c2[i], z2, math.FMA(c3[i], z3, w[i]))))
			}
		}
		z1, z2, z3 = z, z1, z2
	}
}
