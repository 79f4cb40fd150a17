package condition

import (
	"reflect"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Condition{
		"fill_rate>=0.99":            {[]Term{{"fill_rate", false, -1}}, AtMost, -0.99},
		" wait[3]_q0.95 ≤ 5e-1 ":     {[]Term{{"wait[3]_q0.95", false, 1}}, AtMost, 0.5},
		"a<b":                        {[]Term{{"a", false, 1}, {"b", false, -1}}, Below, 0},
		"sum( agents )+2*b - 1 = 40": {[]Term{{"agents", true, 1}, {"b", false, 2}}, Equal, 41},
		"-m[1][0]/4 > 50%":           {[]Term{{"m[1][0]", false, 0.25}}, Below, -0.5},
	} {
		if got, err := Parse(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v; want %+v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"fill_rate": "in quotes", "a<b<c": "several", "a=>1": "no comparison", "a!=1": "no comparison", "a*b<1": "not linear", "1/a<1": "not linear",
		"a/0<1": "divides by 0", "1<2": "depends on no", "a<": "no sum", "2a<1": "no sum", "*a<1": "no sum", "(a+b)<1": "no sum",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestMissForgivesRounding(t *testing.T) {
	for relation, holds := range map[Relation]bool{AtMost: true, Equal: true, Below: false} {
		for _, point := range [][]float64{{0.1, 0.2}, {0.15, 0.15}} {
			if miss := (Linear{[]float64{1, 1}, relation, 0.3}).Miss(point); (miss == 0) != holds {
				t.Errorf("relation %d misses by %v at %v", relation, miss, point)
			}
		}
	}
}
