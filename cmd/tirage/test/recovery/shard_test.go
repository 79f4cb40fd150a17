package recovery_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// shards runs all the parts, and returns their names, both in a shuffled order.
func (f folder) shards(run string, count int) string {
	f.Helper()
	var names []string
	for _, i := range rand.New(rand.NewPCG(1, uint64(count))).Perm(count) {
		f.ok(fmt.Sprintf("%s --shard %d/%d --out part-{shard}.json", run, i, count))
		names = append(names, fmt.Sprintf("part-%d.json", i))
	}
	return strings.Join(names, " ")
}

func TestShardsGiveTheBitsOfTheWhole(t *testing.T) {
	t.Parallel()
	const policies = "run inventory -n 20011 -p days=10 -p reorder_point=60,70,80 --baseline 1 --maximize profit"
	for _, c := range []struct {
		name, run string
		count     int
	}{
		{"1", policies, 1},
		{"7", policies, 7},
		{"64", policies, 64},
		{"more shards than blocks", policies + " -n 513", 7},
		{"many configurations", "run inventory -n 2000 -p days=3 -p order_up_to=101..400 --baseline 270 --minimize profit", 3},
		{"independent antithetic streams", policies + " --irn --antithetic --layout streams --generator philox4x32 --seed 5", 3},
		{"blocked with shared draws", policies + " --layout blocked:100 -p demand=gamma-poisson", 3},
		{"study", "study study.toml", 3},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := newFolder(t)
			f.write("study.toml", strings.Replace(study, "4e5", "5000", 1))
			run := c.run + " --device host"
			want := f.bits(run)
			if !strings.Contains(want, `"differences"`) || !strings.Contains(want, `"selection"`) {
				t.Fatal("the run has no differences or selection to compare")
			}
			if f.bits("merge "+f.shards(run, c.count)) != want {
				t.Error("the merged bits differ from those of the whole run")
			}
		})
	}
}

func TestShardsOfTwoDevicesMergeIntoAReport(t *testing.T) {
	f := newFolder(t)
	const run = "run inventory -n 3000 -p order_up_to=200,198"
	f.ok(run + " --shard 0/2 --out a.json" + quickly)
	f.ok(run + " --shard 1/2 --out b.json" + slowly)
	if f.bits("merge b.json a.json --report page.html") != f.bits(run+slowly) {
		t.Error("the merged bits differ from those of the whole run")
	}
	if !strings.Contains(f.read("page.html"), "order_up_to") {
		t.Error("the report lacks the configurations")
	}
}

func TestShardJumpsToItsStreams(t *testing.T) {
	// Walking through the shards before this one would take days.
	newFolder(t).ok("run inventory -n 2^38 -p days=1 --device host --shard 1048575/1048576 --out last.json")
}

func TestMergeNamesWhatIsWrong(t *testing.T) {
	f := newFolder(t)
	const run = "run inventory -n 2000 -p days=2 --device host"
	f.shards(run, 3)
	f.ok(run + " --seed 1 --shard 1/3 --out seeded.json")
	f.ok(run + " --shard 1/20 --out finer.json --checkpoint state.json")
	part := f.read("part-1.json")
	f.write("copy.json", part)
	f.write("cut.json", part[:len(part)/2])
	f.write("changed.json", strings.Replace(part, `"moments":"`, `"moments":"AAAA`, 1))
	f.write("older.json", f.forged("part-1.json", `"model_version":"`, `"model_version":"0.`))
	f.write("moved.json", f.forged("part-0.json", `"shard":{"index":0`, `"shard":{"index":1`))
	for files, words := range map[string][]string{
		"":                      {"missing shard 1 of 3"},
		"part-1.json copy.json": {"shard 1 is doubled", "part-1.json", "copy.json"},
		"seeded.json":           {"seeded.json is foreign", `"seed"`, "missing shard 1"},
		"finer.json":            {"finer.json is foreign", "20 shards"},
		"older.json":            {"older.json is foreign", `"model_version"`},
		"cut.json changed.json": {"cut.json is damaged", "changed.json is damaged"},
		"moved.json":            {"moved.json is damaged"},
		"state.json":            {"state.json is a checkpoint"},
		"absent.json":           {"cannot read absent.json"},
	} {
		f.refuses("merge "+files+" part-2.json part-0.json", words...)
	}
	f.refuses("merge finer.json", "missing shard 0, 2-19 of 20")
}

func TestPartsStaySmall(t *testing.T) {
	f := newFolder(t)
	size := func(n string) int {
		f.ok("run inventory -p days=1 --device host --shard 1/3 --out part.json -n " + n)
		return len(f.read("part.json"))
	}
	if small, large := size("3e4"), size("3e6"); large > 3*small {
		t.Errorf("100 times the replications take %d bytes, against %d", large, small)
	}
}

func TestWhatCannotBeSharded(t *testing.T) {
	f := newFolder(t)
	const run = "run inventory --device host --shard 0/2 "
	f.refuses(run+"--out p.json --layout single", "single cannot be sharded, since")
	f.refuses(run+"--out p.json --tolerance 1%", "tolerance cannot be sharded, since")
	f.refuses(run+"--out p.json --seed random", "random seed")
	f.refuses(run, "--out")
}
