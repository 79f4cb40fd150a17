package laws_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/compute/laws"
)

// In each case an exponential underflows or overflows, and the density does not. The values are mpmath's.
func TestDensitiesWhoseFactorsLeaveTheRange(t *testing.T) {
	b := bench{t, devicetest.Open(t), 16, false}
	for _, c := range []struct {
		example
		x, want float64
	}{
		{example{"normal", params{"sigma": {1e-200}}}, 4e-199, 1.4632702508383032e-148},
		{example{"exponential", params{"rate": {1e200}}}, 8e-198, 3.6678745841780327e-148},
		{example{"lognormal", params{"mu": {4e-199}, "sigma": {1e-200}}}, 1, 1.4632702508383032e-148},
		{example{"lognormal", params{"sigma": {1e10}}}, 1e-315, 3.9894228100715215e+304},
		{example{"gamma", params{"shape": {11}, "rate": {1e306}}}, 1e-305, 1.251100357211333e+305},
		{example{"weibull", params{"shape": {8.1e14}}}, 1 - 0x1p-40, 9.28486247682008e-306},
		{truncated(0, 1e-200, 0, 1), 4e-199, 2.9265405016766064e-148},
	} {
		law, points := newLaw(t, c.name, c.given), []float64{c.x, 0, -c.x}
		want := onHost(t, law, laws.Density, points)
		if !(math.Abs(want[0]/c.want-1) < 1e-12) {
			t.Errorf("%v: the density at %v is %v, want %v", c.example, c.x, want[0], c.want)
		}
		if call, err := law.Call(laws.Density, false); err == nil {
			if got := b.run(law, call, points); !slices.Equal(got, want) {
				t.Errorf("%v: the device gives %v, want %v", c.example, got, want)
			}
		}
	}
}

func TestDrawsWithSigmaZeroGiveTheConstant(t *testing.T) {
	b := bench{t, devicetest.Open(t), 16, false}
	for name, want := range map[string]float64{"normal": 3, "lognormal": distapi.Exp(3)} {
		law := newLaw(t, name, nil)
		call, _ := law.Call(laws.Draw, false)
		call.Args = []float64{3, 0}
		if got := b.run(law, call, make([]float64, 2)); got[0] != want || got[1] != want {
			t.Errorf("%s gives %v, want %v", name, got, want)
		}
		for _, f := range laws.Functions() {
			call, _ = law.Call(f, false)
			call.Args = []float64{3, 0}
			if got := b.run(law, call, []float64{0.5})[0]; !math.IsNaN(got) {
				t.Errorf("%s with sigma 0 gives %v, want NaN", call.Expression, got)
			}
		}
	}
}
