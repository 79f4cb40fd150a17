package param

import (
	"slices"
	"testing"
)

var parameterCases = []struct {
	kind           Type
	interval, text string
	valid          bool
}{
	{Real, "[0, 1)", "0,0.5", true},
	{Real, "[0, 1)", "1", false},
	{Real, "(0, inf)", "0", false},
	{Real, " ( -inf , 2^3 ] ", "-1e308,8", true},
	{Real, "[1, 0]", "0.5", false},
	{Real, "0..1", "0.5", false},
	{Integer, "[1, 10]", "1..10:3", true},
	{Integer, "", "1.5", false},
	{Integer, "", "2^31", false},
	{Bool, "", "TRUE, false", true},
	{Bool, "", "1", false},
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
		p := &Parameter{Name: "x", Type: Type(kind % 4), Range: interval}
		if p.Type == Choice {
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
