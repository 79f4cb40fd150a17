package framework_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

// These files have a model in Go, a data file, quantiles, sensitivities and Sobol' points.
const release2 = "testdata/962145f/"

func releasedStudy(t *testing.T, name string) (*framework.Results, framework.Study) {
	t.Helper()
	results, err := framework.ReadResults(release2 + name)
	if err != nil {
		t.Fatal(err)
	}
	var study framework.Study
	for _, r := range results.Experiments {
		study.Experiments = append(study.Experiments, r.Definition())
	}
	return results, study
}

// holdsReleased fails unless the results have all that the released ones had, bit for bit.
func holdsReleased(t *testing.T, got *framework.Results, err error, released *framework.Results) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range released.Experiments {
		want.Fingerprint = nil // it tells of the build
		var newer, older any
		if json.Unmarshal([]byte(bits(&got.Experiments[i])), &newer) != nil || json.Unmarshal([]byte(bits(&want)), &older) != nil || !holdsAll(newer, older) {
			t.Errorf("%.2000s\nwant:\n%.2000s", bits(&got.Experiments[i]), bits(&want))
		}
	}
}

func resumeReleased(t *testing.T, study framework.Study, name, done string) (*framework.Results, error) {
	t.Helper()
	saved, err := os.ReadFile(release2 + name)
	if err != nil {
		t.Fatal(err)
	}
	var notices strings.Builder
	h := openWith(t, framework.Options{Device: "host", Notices: &notices})
	results, err := h.RunStudy(t.Context(), study, framework.RunOptions{Checkpoint: write(t, saved)})
	h.Close()
	if !strings.Contains(notices.String(), " with "+done+" replications done") {
		t.Errorf("%s: the notices are %q", name, &notices)
	}
	return results, err
}

func TestFilesOfAGoModelFromTheLastRelease(t *testing.T) {
	t.Parallel()
	released, study := releasedStudy(t, "result.json")
	h := open(t, "host")
	got, err := h.Merge(t.Context(), release2+"shard-0.json", release2+"shard-1.json")
	holdsReleased(t, got, err, released)

	part, err := h.RunStudy(t.Context(), study, framework.RunOptions{Shard: framework.Shard{Index: 0, Count: 2}})
	fresh := write(t, nil)
	if err != nil || part.WriteFile(fresh) != nil {
		t.Fatal(err)
	}
	got, err = h.Merge(t.Context(), fresh, release2+"shard-1.json")
	holdsReleased(t, got, err, released)

	got, err = resumeReleased(t, study, "checkpoint.json", "303616")
	holdsReleased(t, got, err, released)
}

func TestSearchesOfTheLastReleaseResume(t *testing.T) {
	t.Parallel()
	released, study := releasedStudy(t, "search.json")
	study.Experiments[0].Precision = "" // as it was asked for
	for name, done := range map[string]string{"search-begun.json": "134400", "search-ended.json": "537856"} {
		got, err := resumeReleased(t, study, name, done)
		if err != nil {
			t.Fatal(err)
		}
		// Today's search goes another way, so its answer is another, and must be as good.
		then, now := answer(&released.Experiments[0]), answer(&got.Experiments[0])
		if margin := now.Estimates["margin"]; now.Feasibility != framework.Feasible || margin.CI[1] < then.Estimates["margin"].CI[0] || now.Sensitivities == nil {
			t.Errorf("%s: the answer has %+v, and had %+v", name, now.Estimates, then.Estimates)
		}
	}
}
