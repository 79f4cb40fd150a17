package render

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

// doubted has so many estimates, each in doubt and as large as its index. Their names come from a format.
func doubted(format string, count int) *framework.Results {
	r := framework.Result{Configs: []framework.Config{{Estimates: map[string]framework.Estimate{}, Doubtful: map[string]string{}}}}
	r.Confidence = 0.95
	for i := range count {
		name := fmt.Sprintf(format, i)
		r.Quantities = append(r.Quantities, framework.Quantity{Name: name, Label: fmt.Sprint("=row ", i)})
		r.Configs[0].Estimates[name], r.Configs[0].Doubtful[name] = framework.Estimate{Mean: -float64(i)}, fmt.Sprint("reason ", i)
	}
	return &framework.Results{Experiments: []framework.Result{r}}
}

func TestALongLabelledArrayShowsItsLargestRows(t *testing.T) {
	results := doubted("loss[%d]", 1000)
	var text, table strings.Builder
	estimates(&text, &results.Experiments[0])
	if got := text.String(); !strings.Contains(got, "the 13 largest of 1,000") || !strings.Contains(got, "loss[987] =row 987") || strings.Contains(got, "loss[986]") {
		t.Error(got)
	}
	if err := CSV(&table, results); err != nil || !strings.Contains(table.String(), ",estimate,label,n,") || !strings.Contains(table.String(), ",loss[5],'=row 5,") {
		t.Errorf("%v: %.500s", err, table.String())
	}
}

func TestManyDoubtsTakeOneLine(t *testing.T) {
	for _, format := range []string{"loss[%d]", "loss_%d"} {
		if got := Doubts(&doubted(format, 1000).Experiments[0]); len(got) != 1 || !strings.Contains(got[0], "(and 999 more)") {
			t.Errorf("%s: %.3q", format, got)
		}
	}
}
