package render

import (
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/notice"
)

func TestDigitsFollowTheInterval(t *testing.T) {
	for _, c := range []struct {
		mean, half float64
		want       string
	}{
		{24.693919, 0.38585, "24.69 0.39"}, {24.693919, 0.0996, "24.69 0.10"}, {-0.0001, 0.5, "0.00 0.50"},
		{1e9 + 0.12341, 0.0015, "1000000000.1234 0.0015"}, {1.2346e-12, 1.5e-14, "1.235e-12 1.5e-14"},
	} {
		mean, half := Rounded(framework.Estimate{Mean: c.mean, CI: [2]float64{c.mean - c.half, c.mean + c.half}})
		if mean+" "+half != c.want {
			t.Errorf("%v ± %v is written %s ± %s, want %s", c.mean, c.half, mean, half, c.want)
		}
	}
}

func TestAShellReadsAWrappedCommandAsBefore(t *testing.T) {
	const command = `printf '<%s>' -p 'a=[1, 2, 3]' --registry 'it'\''s a long way/m.toml' --irn -n 10`
	read := func(text string) string {
		out, err := exec.Command("sh", "-c", text).Output()
		if err != nil {
			t.Fatal(err)
		}
		return string(out)
	}
	lines := wrapCommand(command, 16)
	if wrapped := strings.Join(lines, "\n   "); len(lines) < 4 || read(wrapped) != read(command) {
		t.Errorf("%s\ngives %s", wrapped, read(wrapped))
	}
}

func TestProgressFits(t *testing.T) {
	running := []notice.Activity{{Name: "shop\x1b", Done: 3145728, Total: 1e9, Estimate: "wait", Mean: 3.10012, HalfWidth: 0.00251}, {}}
	for width, want := range map[int]string{
		79: "1:05  shop  (+1): 3.15M of 1.00G  wait 3.1001 ± 0.0025  1:00:00 left",
		60: "1:05  shop  (+1): 3.15M of 1.00G  wait 3.1001 ± 0.0025",
		10: "1:05  shop",
	} {
		if got := Progress(running, 65*time.Second, time.Hour, width); got != want {
			t.Errorf("in %d columns: %q, want %q", width, got, want)
		}
	}
	if got := Progress([]notice.Activity{{Name: "queue", Stage: "building"}}, 2*time.Second, 0, 79); got != "0:02  queue: building" {
		t.Error(got)
	}
}

func TestOnlyTalliesShowTheirValues(t *testing.T) {
	for count, want := range map[uint64][2]string{1234: {"values 1,234", "values 1234"}, 0: {"variance 0", "difference_doubt "}} {
		r := framework.Result{
			Quantities: []framework.Quantity{{Name: "wait"}},
			Configs:    []framework.Config{{Estimates: map[string]framework.Estimate{"wait": {Values: count}}}},
		}
		var csv strings.Builder
		if err := CSV(&csv, &framework.Results{Experiments: []framework.Result{r}}); err != nil {
			t.Fatal(err)
		}
		last := func(cells []string) string { return cells[len(cells)-1] }
		sheet, lines := Estimates(&r, r.Quantities), strings.Split(csv.String(), "\n")
		got := [2]string{last(sheet.Header) + " " + last(sheet.Rows[0].Cells), last(strings.Split(lines[0], ",")) + " " + last(strings.Split(lines[1], ","))}
		if got != want {
			t.Errorf("the last columns are %q, want %q", got, want)
		}
	}
}
