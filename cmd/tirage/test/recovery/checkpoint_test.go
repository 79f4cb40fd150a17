package recovery_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

// The Go back end on one thread is slow on every machine, so a run can be caught
// halfway. OpenCL gives the same bits, and finishes it quickly.
const (
	slowly  = " --device host --threads 1"
	quickly = " --device opencl"
)

const study = `streams = "independent"
[[experiment]]
name = "short"
model = "inventory"
n = 300
params = { days = "1..3" }
[[experiment]]
name = "long"
model = "inventory"
n = 4e5
maximize = "profit"
params = { reorder_point = [70, 80] }
`

// resume finishes the checkpoint's run, which must be under way, and returns its bits.
func (f folder) resume(command string) string {
	f.Helper()
	before := f.saved()
	got := clitest.Run(f, f.path, append(strings.Fields(command), "--json", "--checkpoint", checkpoint)...)
	if got.Status != 0 || !strings.Contains(got.Stderr, "Resuming from "+checkpoint) || before == 0 || f.saved() <= before {
		f.Fatalf("status %d, going from %d replications to %d:\n%s", got.Status, before, f.saved(), got.Stderr)
	}
	return clitest.Bits(f, got.Stdout)
}

func TestTwentyKills(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	const run = "run inventory -n 2e7"
	random := rand.New(rand.NewPCG(7, 7))
	for kill := range 20 {
		before := f.saved()
		p := f.start(run + slowly)
		switch kill % 4 {
		case 0: // after a periodic save, so each time further into the run
			p.until(func() bool { return f.saved() > before })
		case 1, 2:
			p.until(p.began)
		} // or else while it starts, reads the checkpoint or first writes it
		time.Sleep(time.Duration(random.Int64N(int64(150 * time.Millisecond))))
		if status := p.stop(syscall.SIGKILL); status != -1 {
			t.Fatalf("kill %d: the run had ended with status %d:\n%s", kill, status, p.said())
		}
		if after := f.saved(); after < before {
			t.Fatalf("kill %d: the checkpoint went back from %d replications to %d", kill, before, after)
		}
		if kill%4 == 1 && !strings.Contains(p.said(), fmt.Sprintf("with %d replications done", before)) {
			t.Fatalf("kill %d: it did not resume from %d:\n%s", kill, before, p.said())
		}
	}
	if f.resume(run+quickly) != f.bits(run+quickly) {
		t.Error("the bits differ from those of an unbroken run")
	}
}

func TestSignalsSaveAndResume(t *testing.T) {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP) // under nohup, children would inherit that it is ignored
	t.Parallel()
	for _, c := range []struct {
		name          string
		signal        syscall.Signal
		run           string
		before, after string
	}{
		{"SIGINT", syscall.SIGINT, "run inventory -n 3e5 -p order_up_to=200,198", slowly, slowly},
		{"SIGTERM", syscall.SIGTERM, "run inventory -n 1e6", slowly, quickly},
		{"SIGHUP", syscall.SIGHUP, "run inventory -n 3e5", slowly, quickly},
		{"study", syscall.SIGTERM, "study study.toml", slowly, quickly},
		{"tolerance", syscall.SIGINT, "run inventory --tolerance 0.006", slowly, quickly},
		{"single layout", syscall.SIGTERM, "run inventory -n 2e5 --layout single --irn -p order_up_to=200,198", slowly, " --device host"},
		{"many configurations", syscall.SIGINT, "run inventory -n 3000 -p order_up_to=101..400 --minimize fill_rate", slowly, quickly},
		{"opencl then host", syscall.SIGTERM, "run inventory -n 5e5", quickly + " --batch-size 256", " --device host"},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := newFolder(t)
			f.write("study.toml", study)
			want := f.bits(c.run + c.after)
			f.interrupt(c.run+c.before, c.signal)
			if f.resume(c.run+c.after) != want {
				t.Error("the bits differ from those of an unbroken run")
			}
			if f.bits(c.run+c.after+" --checkpoint "+checkpoint) != want {
				t.Error("the finished checkpoint gives other bits")
			}
		})
	}
}

func TestOtherCheckpointsAreRefusedAndKept(t *testing.T) {
	f := newFolder(t)
	const run = "run inventory -n 1000 --device host --checkpoint " + checkpoint
	f.ok(run + " --out result.json")
	good := f.read(checkpoint)
	for _, c := range []struct{ file, command, why string }{
		{good, run + " -n 2000", `"n" is 1000, not 2000`},
		{good, run + " --seed 1", `"seed"`},
		{good, run + " --generator lfsr113", `"generator"`},
		{good, run + " -p days=99", `"settings"`},
		{good, run + " --antithetic", `"antithetic"`},
		{good, run + " --shard 0/2 --out part.json", "shards"},
		{good, strings.Replace(run, "inventory", "asianoption", 1), `"model"`},
		{f.forged(checkpoint, `"model_version":"`, `"model_version":"0.`), run, `"model_version"`},
		{f.forged(checkpoint, `"level":2`, `"level":1`), run, "damaged"},
		{strings.Replace(good, `"format":1`, `"format":99`, 1), run, "upgrade"},
		{strings.Replace(good, `"moments":"`, `"moments":"AAAA`, 1), run, "checksum"},
		{good[:len(good)/2], run, "damaged"},
		{"", run, "damaged"},
		{"my notes\n", run, "damaged"},
		{f.read("result.json"), run, "is a result"},
	} {
		f.write(checkpoint, c.file)
		f.refuses(c.command, checkpoint, c.why)
		if f.read(checkpoint) != c.file {
			t.Errorf("%s changed a checkpoint that it refused for %s", c.command, c.why)
		}
	}
}

func TestUnwritableCheckpointIsFoundBeforeTheWork(t *testing.T) {
	f := newFolder(t)
	f.write("file", "kept")
	for _, path := range []string{"nowhere/state.json", "file/state.json", "."} {
		f.refuses("run inventory -n 1e13 --device host --checkpoint "+path, "cannot write "+path)
	}
}
