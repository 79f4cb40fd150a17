package authoring

import (
	"bufio"
	"math"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

// oneUniform is shared by the plugins below, so that it is built once.
const oneUniform = header + " { out->x = uniform(s->a); }"

func faultyPlugins() map[string]func() {
	return map[string]func(){"careless": carelessPlugin, "remembering": rememberingPlugin, "twin": func() {
		spec := model.Spec[struct{}]{Streams: []string{"a"}, Outputs: []string{"x"}, Kernel: model.Kernel{Source: oneUniform}}
		change, spare := func(u float64) float64 { return u }, false
		switch os.Args[1] {
		case "wrong":
			change = func(u float64) float64 { return min(u, 0.9) }
		case "last-bit":
			change = func(u float64) float64 { return math.Nextafter(u, 1) }
		case "panics":
			change = func(float64) float64 { panic("oops") }
		case "spare-draw":
			spare = true
		case "no-kernel":
			spec.Kernel = model.Kernel{}
		case "stateful":
			var calls atomic.Int64
			spec.Kernel, change = model.Kernel{}, func(float64) float64 { return float64(calls.Add(1)) }
		case "impure-fold":
			var calls atomic.Int64
			spec.Kernel, spec.Estimates = model.Kernel{}, []model.Estimate{{
				Name: "e", Outputs: spec.Outputs,
				Fold: &model.Fold{
					Start: func(model.Params, [][]float64) []float64 { return []float64{float64(calls.Add(1))} },
					Merge: func(_ model.Params, a, _ []float64) []float64 { return a },
				},
				Reduce: func(s model.Summary) (model.Value, error) { return model.Value{Mean: s.State[0]}, nil },
			}}
		}
		spec.Prepare = func(struct{}, *rngapi.Stream) (model.Plan, error) {
			return model.Plan{Replicate: func(s []*rngapi.Stream, out []float64) {
				out[0] = change(s[0].Uniform())
				if spare {
					s[0].Uniform()
				}
			}}, nil
		}
		model.Serve(spec)
	}}
}

// rememberingPlugin keeps the parameter of the first configuration that its process meets.
func rememberingPlugin() {
	type params struct {
		Scale float64 `default:"2"`
	}
	var once sync.Once
	var scale float64
	model.Serve(model.Spec[params]{Streams: []string{"a"}, Outputs: []string{"x"}, Prepare: func(p params, _ *rngapi.Stream) (model.Plan, error) {
		once.Do(func() { scale = p.Scale })
		return model.Plan{Replicate: func(s []*rngapi.Stream, out []float64) { out[0] = scale * s[0].Uniform() }}, nil
	}})
}

func TestCheckCatchesWhatAProcessRemembers(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "models.toml", "[models.m]\ncommand = 'remembering'\n")
	expect(t, clitest.Run(t, folder, "check", "m"), 1, "ok    sweeps", "FAIL  shared state", "in a new process that has first run scale=2.03125")
}

func checkTwin(t *testing.T, kind string) clitest.Outcome {
	folder := t.TempDir()
	write(t, folder, "models.toml", "[models.m]\ncommand = 'twin'\nargs = ['"+kind+"']\n")
	return clitest.Run(t, folder, "check", "m")
}

func TestCheckComparesWithGo(t *testing.T) {
	expect(t, checkTwin(t, "right"), 0, "ok    Go version    the same bits as Go", "ok    clfsrmrg      finite outputs; the same bits as Go")
	expect(t, checkTwin(t, "last-bit"), 0, "ok    Go version    Go differs only in the last digits")
	expect(t, checkTwin(t, "spare-draw"), 1, "ok    Go version", "FAIL  in sequence   with --layout single, output x of replication 1 ")
	expect(t, checkTwin(t, "panics"), 1, "FAIL  Go version", "check_test.go", "oops")

	first, stream := 0, rngapi.MRG32k3a.DefaultState().Stream()
	for ; stream.Uniform() <= 0.9; first++ {
		stream.NextSubstream()
	}
	o := checkTwin(t, "wrong")
	expect(t, o, 1, "FAIL  Go version    output x of replication "+strconv.Itoa(first)+" is 0.9", "in the kernel and 0.9 in Go", "model m failed")
}

func TestCheckTakesModelsWithoutAKernel(t *testing.T) {
	t.Setenv("OCL_ICD_VENDORS", t.TempDir())
	expect(t, checkTwin(t, "no-kernel"), 0, "skip  lanes", "ok    batches")
	expect(t, checkTwin(t, "stateful"), 1, "FAIL  batches       output x of replication 0")
	expect(t, checkTwin(t, "impure-fold"), 1, "FAIL  batches       from the same outputs, estimate e")
}

func TestCheckNeedsADevice(t *testing.T) {
	t.Setenv("OCL_ICD_VENDORS", t.TempDir())
	for _, device := range []string{"opencl", "auto"} {
		expect(t, clitest.Run(t, "", "check", "asianoption", "--device", device), 1, "FAIL  first run", "no OpenCL device", "apt install")
	}
}

func TestCheckCatchesBrokenKernels(t *testing.T) {
	for name, c := range map[string]struct {
		declaration, body string
		want              []string
	}{
		"an if on lanes": {"lane_safe = true", "if (uniform(s->a) < 0.5) out->x = 1; else out->x = 0;",
			[]string{"FAIL  lanes         the kernel is declared lane-safe, but in 2 lanes", "m.cl:2:"}},
		"arithmetic on a mask": {"lane_safe = true", "out->x = to_real(chance(s->a, 0.5));",
			[]string{"FAIL  lanes", "is 1 at first and -1 in 2 lanes"}},
		"NaN":              {"", "out->x = sqrt(0.99 - uniform(s->a));", []string{"FAIL  first run", "output x is NaN in replication"}},
		"a work item's id": {"", "out->x = get_global_id(0);", []string{"FAIL  work items"}},
		"a choice that does not build": {"params.kind = { default = 'a', choices = ['a', 'b'] }",
			"out->x = 1;\n#if KIND_IS_B\noops;\n#endif", []string{"ok    first run", "FAIL  kind=b", "m.cl:4:"}},
		"a read past an array": {"arrays.costs = [1, 2]\narrays.prices = [3]", "out->x = p->prices[0] + fmax(p->costs[uniform_integer(s->a, 0, 2)], 0.0);",
			[]string{"FAIL  array bounds  the kernel reads outside the array costs"}},
		"a read before a vector": {"params.w.default = [1.5, 2]\nparams.k = { default = [1, 2], type = 'integer vector' }", "out->x = p->w[1] + p->k[-1];",
			[]string{"ok    sweeps", "FAIL  array bounds  the kernel reads outside the array k"}},
		"a rare read past a local array": {"", "real w[3] = {1, 2, 3};\nout->x = 0 * w[2 + (uniform(s->a) < 0.01)] > 1;",
			[]string{"ok    first run", "FAIL  local arrays", "m.cl:3: the index 3 is outside w, whose length is 3"}},
		"a read that crashes": {"", "real w[3] = {1, 2, 3}, *q = w + 1;\nout->x = q[uniform_integer(s->a, 1, 2) * 200000000 - 199999999];",
			[]string{"FAIL  first run", "m.cl:3: the index 200000001 is outside q, whose length is 2"}},
		"a sound local array and a weak key": {"params.scale.default = 2",
			"real w[2][2] = {{1, 2}, {3, 4}}, *end = &w[1][2];\nif (!recall_real(s->a, 1, &out->x)) out->x = remember_real(s->a, 1, p->scale * end[-1] * uniform(s->a));",
			[]string{"ok    local arrays", "FAIL  sweeps", "with -p scale=2.03125,2"}},
		"a bad declaration": {"params.n = { default = 2, range = '[0, 1]' }", "", []string{"FAIL  declaration", "m.toml, line 4"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// No later check matters, and each generator would cost a build.
			o := untilFailure(t, declare(t, c.declaration, header+" {\n"+c.body+"\n}\n"), c.want[len(c.want)-1])
			for _, text := range c.want {
				if !strings.Contains(o, text) {
					t.Errorf("no %q in:\n%s", text, o)
				}
			}
		})
	}
}

// untilFailure runs tirage check until it has printed a text, and returns its output.
func untilFailure(t *testing.T, folder, text string) (output string) {
	cmd := exec.CommandContext(t.Context(), "tirage", "check", "m")
	cmd.Dir = folder
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(stdout); !strings.Contains(output, text) && lines.Scan(); {
		output += lines.Text() + "\n"
	}
	_, _ = cmd.Process.Signal(os.Interrupt), cmd.Wait()
	return output
}

func TestCheckCoversEachValueOfAChoice(t *testing.T) {
	folder := declare(t, "[params]\nkind = { default = 'b', choices = ['a', 'b'] }\nflag.default = false\nr = { default = 1, when = 'kind=a' }", oneUniform)
	others := func(args ...string) string {
		out := clitest.OK(t, folder, append([]string{"check", "m", "-n", "300"}, args...)...)
		return strings.Join(regexp.MustCompile(`(?m)^ok +\w+=\w+`).FindAllString(out, -1), "|")
	}
	if got := others(); got != "ok    kind=a|ok    flag=true" {
		t.Error(got)
	}
	if got := others("-p", "kind=b", "-p", "r=1,2"); got != "ok    r=2|ok    flag=true" {
		t.Error(got)
	}
	if said := clitest.Run(t, folder, "check", "m", "-n", "300").Stderr; said != "" {
		t.Errorf("notices: %s", said)
	}
	expect(t, clitest.Run(t, folder, "check", "m", "-p", "r=1..65"), 2, "at most 64 configurations")
}

func TestCheckRefusesBadInput(t *testing.T) {
	expect(t, clitest.Run(t, "", "check", "asianopton"), 2, "asianoption")
	expect(t, clitest.Run(t, "", "check", "asianoption", "-p", "strik=1"), 2, "strike")
	expect(t, clitest.Run(t, "", "check", "asianoption", "-n", "1e9"), 2, "2 to 1048576")
	expect(t, clitest.Run(t, "", "check", "asianoption", "--device", "host"), 2, "drop --device host")
}
