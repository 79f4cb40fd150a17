package cluster

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/rngapi"
)

func TestCopyOfStudyReadsBack(t *testing.T) {
	study := framework.Study{Independent: true, Experiments: []framework.Experiment{
		{
			Name: "a \"b\" 'c' \\ \nEND\n\x7f é", Model: "inventory", N: 1<<53 - 1, Generator: rngapi.Generators()[2], Seed: new(uint64(1<<64 - 1)),
			Params: []framework.Param{{Name: "z", Values: "1..9:2"}, {Name: "a.b", Values: "0.1,1e-300"}},
			Layout: "blocked:4", IRN: true, Antithetic: true, Precision: "single", Confidence: 0.999, Baseline: "z=3", Maximize: "profit",
			Tuning: framework.Tuning{Lanes: 4, WorkItems: 64, BatchSize: 512, Timeout: 1500e6},
		},
		{Model: "integral", State: []uint32{1, 2, 3, 4, 5, 6}, FirstStream: 7},
	}}
	path := filepath.Join(t.TempDir(), "study.toml")
	if err := os.WriteFile(path, []byte(studyText(study)), 0o666); err != nil {
		t.Fatal(err)
	}
	read, err := settings.LoadStudy(path, framework.Tuning{})
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(read.Study, study) {
		t.Errorf("got %+v from:\n%s", read.Study, studyText(study))
	}
}
