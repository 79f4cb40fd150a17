package gomodels

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func expectMean(t *testing.T, name string, got framework.Estimate, want float64) {
	t.Helper()
	if !(math.Abs(got.Mean-want) <= 4*got.StdError) {
		t.Errorf("%s is %v ± %v, want %v", name, got.Mean, got.StdError, want)
	}
}

func TestCornersOfTheLanguageMeanWhatGoMeans(t *testing.T) {
	text, err := os.ReadFile("testdata/corners.go")
	if err != nil {
		t.Fatal(err)
	}
	cases := regexp.MustCompile(`case \d+: // (.*)`).FindAllStringSubmatch(string(text), -1)
	e := framework.Experiment{Model: "testdata/corners.go", N: 1000, Params: []framework.Param{{Name: "case", Values: fmt.Sprint("0..", len(cases)-1)}}}
	host := open(t, "host")
	r, err := host.Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range cases {
		want, _ := strconv.ParseFloat(c[1], 64)
		expectMean(t, fmt.Sprint("case ", i), r.Configs[i].Estimates["y"], want)
	}
	expectBitsOfGo(t, host, open(t, "opencl"), e, 4)
}

// These would not survive gofmt, or are too long to keep in a file.
func TestOddlyWrittenCodeIsTranslated(t *testing.T) {
	var cases []string
	for k := range 300 {
		cases = append(cases, fmt.Sprint(2*k))
	}
	text := `package odd
import "github.com/tirage-sim/tirage/rngapi"
type Params struct{}
type Streams struct{ A *rngapi.Stream }
type Outputs struct{ Polynomial, Listed, Both float64 }
func Replicate(p *Params, s *Streams, out *Outputs) {
	u := s.A.Uniform()
	out.Polynomial = ` + strings.Repeat("1 + u*(", 300) + "u" + strings.Repeat(")", 300) + `
	switch s.A.Int(0, 999) {
	case ` + strings.Join(cases, ", ") + `:
		out.Listed = 1
		fallthrough;;
	default:
		out.Both = 1
	}
}`
	path := filepath.Join(t.TempDir(), "odd.go")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	expectBitsOfGo(t, open(t, "host"), open(t, "opencl"), framework.Experiment{Model: path, N: 50}, 4)
}

func TestIntegersAreEvenInSinglePrecision(t *testing.T) {
	device := open(t, "opencl")
	e := framework.Experiment{Model: "testdata/integers.go", N: 20000, Precision: "single"}
	e.Tuning.Lanes = 1
	r, err := device.Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]float64{"sixes": 1.0 / 12, "odd": 0.25, "odd_of_own": 0.5, "upper": 0.25, "wide_upper": 0.5, "small": 2.75} {
		expectMean(t, name, r.Configs[0].Estimates[name], want)
	}
	e.N = 200
	expectBitsOfGo(t, device, device, e, 8)
}
