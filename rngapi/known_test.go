package rngapi

import (
	"encoding/json"
	"os"
	"slices"
	"testing"
)

func uniforms(s *Stream, n int) []float64 {
	u := make([]float64, n)
	s.Fill(u)
	return u
}

func mustState(t testing.TB, g Generator, words ...uint32) State {
	t.Helper()
	s, err := g.NewState(words...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestKnownAnswers(t *testing.T) {
	data, err := os.ReadFile("testdata/known_answers.json")
	if err != nil {
		t.Fatal(err)
	}
	var rows []struct {
		Generator         Generator
		State             []uint32
		Stream, Substream int64
		Uniforms          []float64
	}
	if err := json.Unmarshal(data, &rows); err != nil {
		t.Fatal(err)
	}
	seen := map[Generator]bool{}
	for _, row := range rows {
		g := row.Generator
		seen[g] = true
		base := g.DefaultState()
		if row.State != nil {
			base = mustState(t, g, row.State...)
		}
		s := g.Jump(row.Stream, row.Substream).Apply(base).Stream()
		if got := uniforms(&s, len(row.Uniforms)); !slices.Equal(got, row.Uniforms) {
			t.Errorf("%v stream %d substream %d:\n got %v\nwant %v", g, row.Stream, row.Substream, got, row.Uniforms)
		}
	}
	if len(seen) != len(Generators()) {
		t.Errorf("known answers cover only %v", seen)
	}
}
