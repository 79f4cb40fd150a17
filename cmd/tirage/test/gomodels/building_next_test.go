//go:build nextgo

package gomodels

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

// `make test-next-go` names the folder of a Go that is newer than the one that has built this test.
func TestTheNextGo(t *testing.T) {
	p := newProject(t, map[string]string{
		"kernel.go":  model(`"math"; "math/rand/v2"`, "out.X = math.Exp(s.U.Uniform())*0.1 + zero") + "var zero = float64(rand.New(rand.NewPCG(1, 2)).IntN(1))\n",
		"go.mod":     "module mine\ngo 1.27\n",
		"method.go":  model(`"math"`, "out.X = T{0.1}.Times(math.Exp(s.U.Uniform()))") + "type T struct{ k float64 }\nfunc (t T) Times[N int | float64](x N) float64 { return t.k * float64(x) }\n",
		"library.go": model(`"math"; "math/rand/v2"`, "out.X = math.Exp(s.U.Uniform())*0.1 + float64(rand.New(rand.NewPCG(1, 2)).N(1))"),
	})
	t.Setenv("PATH", filepath.Join(os.Getenv("NEXT_GOROOT"), "bin")+":"+os.Getenv("PATH"))
	t.Setenv("GOROOT", "")
	t.Setenv("GOTOOLCHAIN", "local")
	mean := func(args ...string) float64 {
		return clitest.Results(t, clitest.OK(t, p.folder, append([]string{"run", "--json", "-n", "1000"}, args...)...)).Experiments[0].Configs[0].Estimates["x"].Mean
	}
	want := mean("kernel.go", "--device", "opencl")
	for file, place := range map[string]string{"method.go": "method.go:14", "library.go": "library.go:11"} {
		expect(t, p.folder, "run -n 2 "+file, 0, "Go back end: "+place+": it uses a newer Go")
		if got := mean(file); got != want {
			t.Errorf("%s gives %v, and the kernel %v", file, got, want)
		}
	}
}
