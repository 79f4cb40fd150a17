package kernels_test

import (
	"cmp"
	"math/rand/v2"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/compute/probe"
	"github.com/tirage-sim/tirage/rngapi"
)

const tableDraws = `
	switch ((int)args[0]) {
	case 0: return draw_discrete(s, t);
	case 1: return to_real(draw_alias(s, t));
	default: return to_real(draw_poisson_table(s, t));
	}`

// tableLaws returns the laws of tableDraws, in its order. Weights span many
// scales, so that draws reach crowded cells and bisection.
func tableLaws(t *testing.T, size int) []preparedLaw {
	r := rand.New(rand.NewPCG(2, 1))
	values, weights := make([]float64, size), make([]float64, size)
	for i := range values {
		values[i], weights[i] = float64(r.IntN(1e6))/4, randomScale(r, 1e-6, 1)
	}
	discrete, err := distapi.NewDiscrete(values, weights)
	if err != nil {
		t.Fatal(err)
	}
	alias, err := distapi.NewAlias(weights)
	if err != nil {
		t.Fatal(err)
	}
	poisson, err := distapi.NewPoisson(float64(size))
	if err != nil {
		t.Fatal(err)
	}
	return []preparedLaw{discrete, alias, poisson.Table()}
}

// checkTableDraws fails if more draws than allowed differ from those of Go.
func checkTableDraws(t *testing.T, d *device.Device, f probe.Function, size, draws, allowed int) {
	t.Helper()
	start := rngapi.MRG32k3a.Seed(5)
	f.Includes, f.Body, f.Start = []string{"discrete.cl", "alias.cl", "poisson_table.cl"}, cmp.Or(f.Body, tableDraws), &start
	for which, law := range tableLaws(t, size) {
		f.Args, f.Table = []float64{float64(which)}, law
		got, err := probe.Map(t.Context(), d, f, make([]float64, draws))
		if err != nil {
			t.Fatal(err)
		}
		stream, wrong := start.Stream(), 0
		for _, x := range got {
			if x != law.Sample(&stream) {
				wrong++
			}
			stream.NextSubstream()
		}
		if wrong > allowed {
			t.Errorf("%T of size %d, %d lanes, %v: %d of %d draws differ", law, size, f.Lanes, f.Defines, wrong, draws)
		}
	}
}

func TestTableDrawsMatchGo(t *testing.T) {
	d := devicetest.Open(t)
	for _, lanes := range []int{1, 16} {
		for _, size := range []int{1, 2, 255, 50_000} {
			checkTableDraws(t, d, probe.Function{Lanes: lanes}, size, 50_000, 0)
		}
	}
}

func TestTableDrawsFromConstantMemory(t *testing.T) {
	checkTableDraws(t, devicetest.Open(t), probe.Function{Lanes: 16, Defines: []string{"TABLE_SPACE __constant"}}, 100, 5000, 0)
}

// The second draw finds the state already moved on, so only the memo can make it right.
func TestTableDrawsAreShared(t *testing.T) {
	const drawTwice = `
		TirageMemo memo;
		tirage_clear_memo(&memo);
		real y;
		for (int pass = 0; pass < 2; pass++) {
			tirage_attach_memo(s, &memo);
			y = args[0] == 0 ? draw_discrete(s, t) : to_real(args[0] == 1 ? draw_alias(s, t) : draw_poisson_table(s, t));
		}
		return y;`
	f := probe.Function{Body: drawTwice, Lanes: 4, Defines: []string{"TIRAGE_SHARED_DRAWS 1"}}
	checkTableDraws(t, devicetest.Open(t), f, 100, 100, 0)
}

func TestTableDrawsUnderOclgrind(t *testing.T) {
	checkTableDraws(t, devicetest.Oclgrind(t), probe.Function{Lanes: 4}, 100, 8, 0)
}

// A float uniform is within 2^-23 of Go's, so with 100 steps in the cdf fewer
// than one draw in 40,000 should land on the other side of one.
func TestTableDrawsInSinglePrecision(t *testing.T) {
	checkTableDraws(t, devicetest.Rusticl(t), probe.Function{Lanes: 1, Single: true}, 100, 5000, 2)
}
