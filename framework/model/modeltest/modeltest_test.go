package modeltest_test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/framework/model/modeltest"
	"github.com/tirage-sim/tirage/rngapi"
)

type params struct {
	Days int `default:"3" range:"[1, 9]"`
}

// everything ships each kind of data, some of it drawn at set-up, and has a
// fold whose result depends on the order of the merges.
func everything(source string) model.Model {
	return model.Spec[params]{
		Name: "everything", Streams: []string{"a", "b"}, Outputs: []string{"x", "y"},
		Kernel: model.Kernel{File: "everything.cl", Source: source},
		Estimates: []model.Estimate{{
			Name: "odd", Outputs: []string{"y"},
			Fold: &model.Fold{
				Start: func(_ model.Params, outputs [][]float64) []float64 { return outputs[0][:1] },
				Merge: func(_ model.Params, a, b []float64) []float64 { return []float64{a[0] - 2*b[0]} },
			},
			Reduce: func(s model.Summary) (model.Value, error) { return model.Value{Mean: s.State[0], Variance: 1}, nil },
		}},
		Prepare: func(p params, setup *rngapi.Stream) (model.Plan, error) {
			weights, shift := make([]float64, p.Days), setup.Uniform()
			setup.Fill(weights)
			var laws []distapi.Prepared
			for _, w := range weights {
				law, err := distapi.NewExponential(w)
				if err != nil {
					return model.Plan{}, err
				}
				laws = append(laws, law)
			}
			return model.Plan{
				Reals: map[string]float64{"shift": shift}, Integers: map[string]int{"low": -4},
				Arrays: map[string][]float64{"weights": weights}, Flags: []string{"SHIFTED"},
				Tables: map[string]distapi.Prepared{"first": laws[0]}, TableLists: map[string][]distapi.Prepared{"laws": laws},
				Replicate: func(s []*rngapi.Stream, out []float64) {
					out[0] = shift
					for i, w := range weights {
						out[0] += float64(w * laws[i].(distapi.Exponential).Sample(s[0]))
					}
					out[1] = float64(s[1].Int(-4, p.Days))
					out[1] += laws[0].(distapi.Exponential).Sample(s[1])
				},
			}, nil
		},
	}
}

// The plugin process must also get past a relative path, and past what is printed.
func TestAModelWithEveryKindOfData(t *testing.T) {
	source, err := os.ReadFile("testdata/everything.cl")
	if err != nil {
		t.Fatal(err)
	}
	fmt.Println("read the kernel")
	modeltest.Check(t, everything(string(source)), "days=4")
}

const brokenVariable = "MODELTEST_BROKEN"

// In the other test's process, the second of three models of one name yields NaN.
func TestThreeModels(t *testing.T) {
	for i := range 3 {
		modeltest.Check(t, model.Spec[params]{
			Name: "a/b (c)", Streams: []string{"a"}, Outputs: []string{"x"},
			Prepare: func(params, *rngapi.Stream) (model.Plan, error) {
				return model.Plan{Replicate: func(s []*rngapi.Stream, out []float64) {
					if i != 1 || os.Getenv(brokenVariable) == "" {
						out[0] = s[0].Uniform()
					}
				}}, nil
			},
		})
	}
}

func TestABrokenModelFailsItsOwnSubtest(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestThreeModels$", "-test.v")
	cmd.Env = append(os.Environ(), brokenVariable+"=1")
	out, err := cmd.CombinedOutput()
	for _, want := range []string{
		"PASS: TestThreeModels/a-b-c ", "FAIL: TestThreeModels/a-b-c#01", "PASS: TestThreeModels/a-b-c#02", "output x is NaN in replication 0",
	} {
		if err == nil || !strings.Contains(string(out), want) {
			t.Errorf("%v; no %q in:\n%s", err, want, out)
		}
	}
}
