package framework_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tirage-sim/tirage/framework"
)

func read(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/format1/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func write(t testing.TB, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file.json")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func stored(t testing.TB, name string) *framework.Results {
	t.Helper()
	results, err := framework.ReadResults("testdata/format1/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// holdsAll reports whether JSON has everything that older JSON has.
func holdsAll(newer, older any) bool {
	switch older := older.(type) {
	case map[string]any:
		object, _ := newer.(map[string]any)
		for key, value := range older {
			if !holdsAll(object[key], value) {
				return false
			}
		}
		return true
	case []any:
		list, _ := newer.([]any)
		for i := range older {
			if len(list) != len(older) || !holdsAll(list[i], older[i]) {
				return false
			}
		}
		return true
	}
	return reflect.DeepEqual(newer, older)
}

// asReleased is bits without the keys that came after format1 was written. It changes r.
func asReleased(r *framework.Result) string {
	r.Registry, r.Fingerprint, r.SkewUnknown = "", nil, false
	if r.Histogram != nil {
		r.Histogram.Part = false
	}
	for _, c := range r.Configs {
		if c.Params["construction"].Choice == "steps" {
			delete(c.Params, "construction")
		}
		for name, d := range c.Differences {
			d.Doubtful = ""
			c.Differences[name] = d
		}
	}
	return bits(r)
}

func TestStoredResultsOpenWholeAndRepeat(t *testing.T) {
	results := stored(t, "result.json")
	var newer, older any
	if json.Unmarshal([]byte(asJSON(results)), &newer) != nil || json.Unmarshal(read(t, "result.json"), &older) != nil || !holdsAll(newer, older) {
		t.Errorf("something was lost: %s", asJSON(results))
	}
	h := open(t, "opencl")
	for _, want := range results.Experiments {
		if got := run(t, h, want.Definition()); asReleased(got) != bits(&want) {
			t.Errorf("%s\nwant:\n%s", bits(got), bits(&want))
		}
	}
}

func TestStoredShardsMerge(t *testing.T) {
	// One went through an editor on Windows.
	var indented bytes.Buffer
	if err := json.Indent(&indented, read(t, "shard-1.json"), "", "\t"); err != nil {
		t.Fatal(err)
	}
	edited, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(bytes.ReplaceAll(indented.Bytes(), []byte("\n"), []byte("\r\n")))
	if err != nil {
		t.Fatal(err)
	}
	merged, err := open(t, "host").Merge(t.Context(), "testdata/format1/shard-2.json", write(t, edited), "testdata/format1/shard-0.json")
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range stored(t, "result.json").Experiments {
		unknown := merged.Experiments[i].SkewUnknown
		if got := asReleased(&merged.Experiments[i]); got != bits(&want) || !unknown {
			t.Errorf("%s\nwant:\n%s", got, bits(&want))
		}
	}
}

func TestStoredCheckpointResumes(t *testing.T) {
	want := stored(t, "resumed.json").Experiments[0]
	var notices strings.Builder
	h, err := framework.Open(framework.Options{Device: "host", Notices: &notices})
	if err != nil {
		t.Fatal(err)
	}
	results, err := h.RunStudy(t.Context(), framework.Study{Experiments: []framework.Experiment{want.Definition()}},
		framework.RunOptions{Checkpoint: write(t, read(t, "checkpoint.json"))})
	h.Close()
	if err != nil || asReleased(&results.Experiments[0]) != bits(&want) {
		t.Errorf("%v: %s", err, asJSON(results))
	}
	if !strings.Contains(notices.String(), "105472 replications done") {
		t.Errorf("notices: %q", &notices)
	}
}

func TestOtherFilesAreNamedForWhatTheyAre(t *testing.T) {
	for want, data := range map[string][]byte{
		"upgrade Tirage":   []byte(`{"format": 2}`),
		"is a shard":       read(t, "shard-0.json"),
		"is a checkpoint":  read(t, "checkpoint.json"),
		"cut short":        read(t, "result.json")[:1000],
		"no Tirage result": []byte(`{}`),
		"does not have":    bytes.Replace(read(t, "result.json"), []byte(`"baseline_index": 1`), []byte(`"baseline_index": 9`), 1),
	} {
		if _, err := framework.ReadResults(write(t, data)); !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

// A shard with the right checksum and any content merges into finite figures, or is refused.
func FuzzShardContent(f *testing.F) {
	h := open(f, "host")
	e := framework.Experiment{Model: "asianoption", Params: params("strike=90,100"), N: 3}
	path := writeShard(f, h, e, 0, 1)
	var envelope struct{ Content json.RawMessage }
	if data, err := os.ReadFile(path); err != nil || json.Unmarshal(data, &envelope) != nil {
		f.Fatal(err)
	}
	content := string(envelope.Content)
	for _, edit := range [][2]string{
		{"", ""}, {`"level":0`, `"level":-1`}, {`"level":0`, `"level":64`}, {`"n":3,"moments`, `"n":1,"moments`},
		{`"moments":"`, `"moments":"AAAAAAAAAAAA`}, {`"forest":[`, `"forest":[{},`}, {"90,100", "90"}, {`"head":"`, `"head":"////////////`},
	} {
		f.Add(strings.Replace(content, edit[0], edit[1], 1))
	}
	f.Fuzz(func(t *testing.T, edited string) {
		file := fmt.Sprintf(`{"format":1,"kind":"shard","sha256":"%x","content":%s}`, sha256.Sum256([]byte(edited)), edited)
		merged, err := h.Merge(t.Context(), write(t, []byte(file)))
		if err == nil {
			_, err = json.Marshal(merged)
		} else if edited != content {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}

// The stored shard has counts of flat blocks, and the digest of its sweep.
func TestStoredShardJoinsOneWrittenAnotherWay(t *testing.T) {
	h := open(t, "host")
	e := framework.Experiment{Model: "asianoption", Params: params("strike=100,250"), N: 1280, Estimate: "value_cv"}
	want := run(t, h, e)
	e.Params = params("spot=100.0 strike=100..250:150")
	merged, err := h.Merge(t.Context(), writeShard(t, h, e, 1, 2), "testdata/format1/rare-0.json")
	if err != nil || asReleased(&merged.Experiments[0]) != asReleased(want) || want.Configs[1].Doubtful == nil {
		t.Errorf("%v: %s\nwant:\n%s", err, asJSON(merged), bits(want))
	}
}
