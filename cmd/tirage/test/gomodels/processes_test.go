package gomodels

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
	"github.com/tirage-sim/tirage/framework"
)

const tandem = "testdata/tandem.go"

func runTandem(t *testing.T, flags string, more ...string) (r framework.Result, stderr string) {
	t.Helper()
	o := clitest.Run(t, ".", append(strings.Fields("run --json "+tandem+" "+flags), more...)...)
	return clitest.Results(t, o.Stdout).Experiments[0], o.Stderr
}

func TestQueuesThatHaveSettledMeetTheirToleranceQuietly(t *testing.T) {
	r, stderr := runTandem(t, "--tolerance 2%")
	c := r.Configs[0]
	for name, want := range map[string]float64{"stay": 6, "queue[0]": 0.5, "queue[2]": 0.5} {
		if got := c.Estimates[name]; math.Abs(got.Mean-want) > 4*got.StdError {
			t.Errorf("%s is %+v, want %v", name, got, want)
		}
	}
	if stderr = strings.TrimPrefix(stderr, "Building "+tandem+" with Go\n"); stderr != "" || !*r.ToleranceMet {
		t.Errorf("met: %v, with the notices %q", *r.ToleranceMet, stderr)
	}
	if periods := r.Settling[0].Periods; len(r.Settling) != 4 || len(periods) != 16 || periods[0].CI[1] > 5 || periods[4].From != 100 || periods[15].To != 400 {
		t.Errorf("stay settles as %+v", periods)
	}
}

func TestQueuesThatStillDriftMeetNoTolerance(t *testing.T) {
	report := filepath.Join(t.TempDir(), "report.html")
	r, stderr := runTandem(t, "-p load=0.5,0.95 -p end=1000 --tolerance 5% --report", report)
	if *r.ToleranceMet || r.N != 1024 || r.Configs[0].Doubtful != nil || !strings.Contains(r.Configs[1].Doubtful["stay"], "still drifts") || !strings.Contains(stderr, "lengthen the warm-up") {
		t.Errorf("met: %v after %d, with the notices %q", *r.ToleranceMet, r.N, stderr)
	}
	if page, err := os.ReadFile(report); err != nil || !strings.Contains(string(page), "Settling of queue[2]") {
		t.Errorf("the report shows no settling: %v", err)
	}
}

func TestSettlingKeepsItsBitsInShards(t *testing.T) {
	const flags = "-p night=1,0 -n 600"
	whole, _ := runTandem(t, flags)
	first, second := filepath.Join(t.TempDir(), "0.json"), filepath.Join(t.TempDir(), "1.json")
	clitest.OK(t, ".", append(strings.Fields("run "+tandem+" "+flags+" --shard 0/2 --out"), first)...)
	clitest.OK(t, ".", append(strings.Fields("run "+tandem+" "+flags+" --shard 1/2 --out"), second)...)
	merged := clitest.Results(t, clitest.OK(t, ".", "merge", "--json", first, second)).Experiments[0]
	if !reflect.DeepEqual(merged.Settling, whole.Settling) || !reflect.DeepEqual(merged.Configs, whole.Configs) || whole.Configs[1].Doubtful != nil {
		t.Errorf("merged %+v\nwhole %+v", merged, whole)
	}
}

func TestATraceLeadsUpToTheFailure(t *testing.T) {
	clitest.OK(t, ".", "describe", tandem) // so that no line says that it is being built
	for args, want := range map[string]string{
		"run " + tandem + " -p fault=wait":               `tandem.go:41: process: a wait must be 0 or more, not -11.8\d*, in replication 1\n$`,
		"run " + tandem + " -p fault=release":            `tandem.go:36: process: deadlock: .* in replication 0\n$`,
		"inspect " + tandem + " 1 -p fault=wait --trace": `(?s)^time +process +line +event\n0 +1 +tandem.go:27 +starts\n.*tandem.go:36 +takes resource \d\n[^\n]*in replication 1\n$`,
		"inspect " + tandem + " 7 --trace":               `(?s)tandem.go:43 +releases resource 3\n.*\nqueue_count\[2\] +\d+\n$`,
		"inspect inventory 0 --trace":                    `no events to trace`,
	} {
		o := clitest.Run(t, ".", strings.Fields(args)...)
		if text := o.Stdout + o.Stderr; !regexp.MustCompile(want).MatchString(text) || strings.Count(text, "1        tandem.go:27") > 1 {
			t.Errorf("%s ends with\n%s", args, text[max(len(text)-400, 0):])
		}
	}
}

// The values are those of 600 replications of bench/peers/processes_simpy.py, each with its standard error.
func TestTheEmergencyExampleAgreesWithSimPy(t *testing.T) {
	r, err := open(t, "auto").Run(t.Context(), framework.Experiment{Model: examples + "emergency", N: 512})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][2]float64{"wait[0]": {9.807, 0.047}, "wait[1]": {11.94, 0.058}, "wait[2]": {21.17, 0.14}, "left": {0.02573, 0.00039}} {
		if got := r.Configs[0].Estimates[name]; math.Abs(got.Mean-want[0]) > 4*math.Hypot(got.StdError, want[1]) {
			t.Errorf("%s is %+v, want %v", name, got, want[0])
		}
	}
	if doubts := r.Configs[0].Doubtful; doubts != nil {
		t.Errorf("its daily cycle is doubted: %v", doubts)
	}
}
