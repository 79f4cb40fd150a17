package authoring

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

func TestAKernelThatIsNotLaneSafeRunsInOneLane(t *testing.T) {
	t.Parallel()
	folder := declare(t, "lane_safe = true", header+" { integer n = 0; n += uniform_integer(s->a, 0, 9) > 4; out->x = to_real(n); }")
	want := clitest.Bits(t, clitest.OK(t, folder, "run", "m", "--lanes", "1", "--json"))
	for range 2 {
		o := clitest.Run(t, folder, "run", "m", "--lanes", "8", "--json")
		expect(t, o, 0, "runs with --lanes 1", "of replication 3 is 1 in one lane and -1 in 8", `"lanes": 1`)
		if clitest.Bits(t, o.Stdout) != want {
			t.Errorf("got %s", o.Stdout)
		}
	}
}

func TestAKnownKernelIsNotComparedAgain(t *testing.T) {
	folder := declare(t, "lane_safe = true", oneUniform)
	devicetest.Setenv(t, append(devicetest.FaultyEnv(t), "FAULTY_LOG="+folder+"/log"))
	clitest.OK(t, folder, "run", "m")
	write(t, folder, "log", "")
	clitest.OK(t, folder, "run", "m")
	if strings.Count(read(t, folder, "log"), "build") != 1 {
		t.Errorf("the driver's log:\n%s", read(t, folder, "log"))
	}
}

// In 16 lanes the array takes 16 MiB, and only its far end is touched.
func TestLargeArraysGetFewerLanes(t *testing.T) {
	const kernel = header + ` {
    volatile real room[1 << 17];
    room[p->at] = uniform(s->a);
    out->x = room[p->at];
}`
	for _, mark := range []string{"", wire.TranslatedMark} {
		t.Run(fmt.Sprintf("%q", mark), func(t *testing.T) {
			t.Parallel()
			folder := declare(t, "lane_safe = true\nparams.at = { default = 0, type = 'integer' }", mark+"\n"+kernel)
			r := clitest.Results(t, clitest.OK(t, folder, "run", "m", "--lanes", "16", "--json")).Experiments[0]
			if x := r.Configs[0].Estimates["x"].Mean; r.Lanes != 4 || x < 0.49 || x > 0.51 {
				t.Errorf("got %v in %d lanes", x, r.Lanes)
			}
		})
	}
}

func TestErrorsOfTypesGetAHint(t *testing.T) {
	for line, hint := range map[string]string{
		"out->x = max(y, 0);":   "real_max(x, 0)",
		"out->x = abs(y);":      "real_abs(x)",
		"out->x = sqrt(p->n);":  "sqrt((scalar)p->n)",
		"scalar z = y;":         "declare the variable real",
		"scalar z = 0; z += y;": "declare the variable real",
	} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			folder := declare(t, "lane_safe = true\nparams.n = { default = 1, type = 'integer' }", header+" { real y = uniform(s->a); "+line+" }")
			lanes := "1"
			if strings.HasPrefix(line, "scalar") {
				lanes = "4"
			}
			expect(t, clitest.Run(t, folder, "run", "m", "--lanes", lanes), 1, "m.cl:1:", "\nhint: ", hint)
		})
	}
}
