package report_test

import (
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestMain(m *testing.M) { clitest.Main(m, nil) }

func read(t *testing.T, folder, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, folder, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// swept returns a folder with the result of a small sweep in r.json, and its page in direct.html.
func swept(t *testing.T) string {
	folder := t.TempDir()
	clitest.OK(t, folder, strings.Fields(`run inventory --device host -n 600 --seed 7 -p reorder_point=50..52 -p order_up_to=160,150
		--maximize profit --out r.json --report direct.html`)...)
	return folder
}

func TestEveryWayGivesTheSamePage(t *testing.T) {
	folder := swept(t)
	want := read(t, folder, "direct.html")
	if !strings.Contains(want, "profit by reorder_point and order_up_to") {
		t.Error("the page has no heat map")
	}
	if got := clitest.Run(t, folder, "report", "r.json"); got != (clitest.Outcome{Stderr: "Wrote r.html\n"}) || read(t, folder, "r.html") != want {
		t.Errorf("without --out: %+v", got)
	}
	for _, flag := range []string{"--out", "-o", "--report"} {
		name := "by" + flag + ".html"
		clitest.OK(t, folder, "report", "r.json", flag, name)
		if read(t, folder, name) != want {
			t.Errorf("%s gives another page", flag)
		}
	}
	if clitest.OK(t, folder, "report", "r.json", "-o", "-") != want {
		t.Error("standard output has another page")
	}
}

func TestCommandOnThePageRepeatsTheRun(t *testing.T) {
	folder := swept(t)
	code := regexp.MustCompile(`<code>(.*)</code>`).FindStringSubmatch(read(t, folder, "direct.html"))
	words := strings.Fields(html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(code[1], "")))
	again := clitest.OK(t, folder, append(words[1:], "--device", "host", "--json")...)
	if clitest.Bits(t, again) != clitest.Bits(t, read(t, folder, "r.json")) {
		t.Errorf("%q gives other results", words)
	}
}

func TestBadInputLosesNothing(t *testing.T) {
	folder := swept(t)
	result, page := read(t, folder, "r.json"), read(t, folder, "direct.html")
	write(t, folder, "result.html", result)
	write(t, folder, "cut.json", result[:100])
	if err := os.Symlink("r.json", filepath.Join(folder, "r.html")); err != nil {
		t.Fatal(err)
	}
	for args, want := range map[string]string{
		"r.json -o ./r.json":       "would overwrite",
		"r.json":                   "would overwrite", // through the link
		"result.html":              "would overwrite",
		"r.json -o nowhere/r.html": "cannot write",
		"cut.json -o direct.html":  "damaged",
		"missing.json":             "missing.json",
	} {
		if got := clitest.Run(t, folder, strings.Fields("report "+args)...); got.Status != 2 || !strings.Contains(got.Stderr, want) {
			t.Errorf("report %s: %+v", args, got)
		}
	}
	if read(t, folder, "r.json") != result || read(t, folder, "result.html") != result || read(t, folder, "direct.html") != page {
		t.Error("a file was changed")
	}
}

func TestStudyWithAFailure(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "study.toml", `
[[experiment]]
name = "<b>late</b>"
model = "inventory"
timeout = "1ns"

[[experiment]]
model = "asianoption"
n = 1024
`)
	if got := clitest.Run(t, folder, "study", "study.toml", "--device", "host", "--report", "study.html"); got.Status != 1 {
		t.Fatalf("%+v", got)
	}
	page := read(t, folder, "study.html")
	for _, want := range []string{"1 failed", "&lt;b&gt;late&lt;/b&gt;", "Histogram of payoff", "Convergence of value"} {
		if !strings.Contains(page, want) {
			t.Errorf("no %q on the page", want)
		}
	}
}

func TestThePageSaysWhatWasRunAndWhoseTheFiguresAre(t *testing.T) {
	folder := swept(t)
	if strings.Contains(read(t, folder, "direct.html"), "edge of the sweep") {
		t.Error("a best at reorder_point=51 is said to be on the edge")
	}
	clitest.OK(t, folder, strings.Fields("run inventory --device host -n 600 -p reorder_point=10,20,30 --maximize profit --report edge.html")...)
	page := read(t, folder, "edge.html")
	for _, want := range []string{
		"<dt>holding_cost</dt><dd>0.1</dd>", "<dt>reorder_point</dt><dd>10, 20, 30 (3 values)</dd>",
		"Convergence of profit in the baseline, not the best", "Histogram of profit in the baseline, not the best",
		"edge of the sweep: reorder_point=30 is the highest tried.",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("no %q on the page", want)
		}
	}
}
