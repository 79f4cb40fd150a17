package draw_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
)

var constructions = []string{draw.Steps, draw.Bridge, draw.PCA}

func brownian(t *testing.T, times []float64, construction string) draw.Brownian {
	t.Helper()
	b, err := draw.NewBrownian(times, construction)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// loadings finds what each normal adds to each point, by solving for it from as many paths as times.
func loadings(b draw.Brownian, n int) [][]float64 {
	s, same := newStream(), newStream()
	rows := make([][]float64, n) // the normals, and then the path
	for k := range rows {
		rows[k] = slices.Repeat([]float64{math.NaN()}, 2*n)
		for j := range n {
			rows[k][j] = distapi.StandardNormalQuantile(same.Uniform())
		}
		draw.Path(s, b, rows[k][n:])
	}
	for j := range n {
		for k := j + 1; k < n; k++ {
			if math.Abs(rows[k][j]) > math.Abs(rows[j][j]) {
				rows[j], rows[k] = rows[k], rows[j]
			}
		}
		pivot := slices.Clone(rows[j])
		for k, row := range rows {
			factor := row[j] / pivot[j]
			if k == j {
				factor = 1 - 1/pivot[j]
			}
			for i := range row {
				row[i] -= factor * pivot[i]
			}
		}
	}
	for j := range rows {
		rows[j] = rows[j][n:]
	}
	return rows
}

func TestEveryConstructionHasTheCovarianceOfBrownianMotion(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	cases := [][]float64{{0}, {2}, {0, 1}, {1, math.Nextafter(1, 2), 1 + 0x1p-51, 1 + 0x1p-50}, {1e-300, 1, 1e30}}
	for range 100 {
		times, now := make([]float64, 1+r.IntN(40)), 0.0
		for i := range times {
			now += math.Exp(4 * r.NormFloat64())
			times[i] = now
		}
		cases = append(cases, slices.Compact(times))
	}
	for _, times := range cases {
		for _, construction := range constructions {
			paths := loadings(brownian(t, times, construction), len(times))
			for i := range times {
				for k := range i + 1 {
					got := 0.0
					for _, path := range paths {
						got += path[i] * path[k]
					}
					if !(math.Abs(got-times[k]) <= 1e-10*math.Sqrt(times[i]*times[k])) {
						t.Fatalf("%s at %v: covariance [%d][%d] is %v, want %v", construction, times, i, k, got, times[k])
					}
				}
			}
		}
	}
}

func TestConstructionsSpendTheirDrawsInOrder(t *testing.T) {
	const n = 12
	var times []float64
	for i := range n {
		times = append(times, float64(i+1))
	}
	steps, bridge, pca := loadings(brownian(t, times, draw.Steps), len(times)), loadings(brownian(t, times, draw.Bridge), len(times)), loadings(brownian(t, times, draw.PCA), len(times))
	check := func(what string, got, want float64) {
		if !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s is %v, want %v", what, got, want)
		}
	}
	for i, time := range times {
		check("the sixth step", steps[5][i], min(max(time-5, 0), 1))
		check("the bridge's first draw", bridge[0][i], time/math.Sqrt(n))
		check("the bridge's second draw", bridge[1][i], min(time, n-time)/6*math.Sqrt(3))
		for j := range n {
			// At even times the components are sines.
			angle := float64(2*j+1) * math.Pi / (2*n + 1)
			want := math.Sin(angle*time) / math.Sin(angle/2) / math.Sqrt(2*n+1)
			check("a principal component", pca[j][i], want*math.Copysign(1, math.Sin(angle*n)))
		}
	}
}

func TestPathAllocatesNothingAndKeepsToItsTimes(t *testing.T) {
	s := newStream()
	for _, construction := range constructions {
		b := brownian(t, []float64{1, 2, 3}, construction)
		if n := testing.AllocsPerRun(10, func() {
			w := [4]float64{3: 7}
			draw.Path(s, b, w[:])
			if w[3] != 7 {
				t.Errorf("%s wrote past its times", construction)
			}
		}); n != 0 {
			t.Errorf("%s allocates %v times", construction, n)
		}
	}
}

func TestBrownianNamesTheBadInput(t *testing.T) {
	many := make([]float64, draw.MaxPCATimes+1)
	for i := range many {
		many[i] = float64(i)
	}
	failure := func(_ draw.Brownian, err error) func() { return func() { panic(err) } }
	for want, f := range map[string]func(){
		"1048576 times, not 0":                   failure(draw.NewBrownian(nil, draw.Steps)),
		"times[0] must be from 0":                failure(draw.NewBrownian([]float64{-1}, draw.Steps)),
		"times[1] must be from 0":                failure(draw.NewBrownian([]float64{1, math.NaN()}, draw.Steps)),
		"times[1] is 1 after 1":                  failure(draw.NewBrownian([]float64{1, 1}, draw.Bridge)),
		"at most 512 times, not 513; use bridge": failure(draw.NewBrownian(many, draw.PCA)),
		`steps, bridge or pca, not "brige"`:      failure(draw.NewBrownian(many, "brige")),
		"513 times and the slice room for 2":     func() { draw.Path(newStream(), brownian(t, many, draw.Bridge), many[:2]) },
		"has 0 times":                            func() { draw.Path(newStream(), draw.Brownian{}, many) },
	} {
		if got := panicOf(f); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
