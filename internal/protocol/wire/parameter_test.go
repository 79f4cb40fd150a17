package wire

import (
	"slices"
	"testing"
)

var parameterCases = []struct {
	kind           Parameter_Type
	interval, text string
	valid          bool
}{
	{Parameter_REAL, "[0, 1)", "0,0.5", true},
	{Parameter_REAL, "[0, 1)", "1", false},
	{Parameter_REAL, "(0, inf)", "0", false},
	{Parameter_REAL, " ( -inf , 2^3 ] ", "-1e308,8", true},
	{Parameter_REAL, "[1, 0]", "0.5", false},
	{Parameter_REAL, "0..1", "0.5", false},
	{Parameter_INTEGER, "[1, 10]", "1..10:3", true},
	{Parameter_INTEGER, "", "1.5", false},
	{Parameter_INTEGER, "", "2^31", false},
	{Parameter_BOOL, "", "TRUE, false", true},
	{Parameter_BOOL, "", "1", false},
}

func TestParseChecksTypeAndInterval(t *testing.T) {
	for _, c := range parameterCases {
		if _, err := (&Parameter{Name: "x", Type: c.kind, Range: c.interval}).Parse(c.text, 100); (err == nil) != c.valid {
			t.Errorf("%v: got %v", c, err)
		}
	}
}

func FuzzParameter(f *testing.F) {
	for _, c := range parameterCases {
		f.Add(uint8(c.kind), c.interval, c.text)
	}
	f.Fuzz(func(t *testing.T, kind uint8, interval, text string) {
		p := &Parameter{Name: "x", Type: Parameter_Type(kind % 4), Range: interval}
		if p.Type == Parameter_CHOICE {
			p.Choices = []string{"a", "b-c"}
		}
		values, err := p.Parse(text, 100)
		for i := 0; err == nil && i < len(values); i++ {
			if again, err := p.Parse(p.Format(values[i]), 1); err != nil || !slices.Equal(again, values[i:i+1]) {
				t.Errorf("%v is read back as %v, %v", values[i], again, err)
			}
		}
	})
}
