package cli

import (
	"encoding/json"
	"io"
	"runtime"
	"strings"
	"testing"
)

func TestAServerAnswersWithItsDraws(t *testing.T) {
	s := &session{out: json.NewEncoder(io.Discard)}
	defer s.closeHost()
	if m := s.answer(t.Context(), []byte(`{"args": ["rng", "draw", "--generator", "lfsr113", "-n", "1"]}`)); *m.Output != "0.9202779277879097\n" {
		t.Errorf("%+v with the output %q", m, *m.Output)
	}
	if m := s.answer(t.Context(), []byte(`{"args": ["rng", "draw", "--raw", "-n", "1"]}`)); m.Status != "bad input" {
		t.Errorf("binary words: %+v", m)
	}
}

func TestAServerKeepsNothingOfItsRequests(t *testing.T) {
	s := &session{out: json.NewEncoder(io.Discard)}
	heapAfter := func(requests int) int64 {
		for range requests {
			if m := s.answer(t.Context(), []byte(`{"args": ["dist", "exponential", "-p", "rate=2", "--density=0", "--device", "host"]}`)); strings.TrimSpace(*m.Output) != "2" {
				t.Fatalf("%+v", m)
			}
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	defer s.closeHost()
	if before, after := heapAfter(1), heapAfter(200); after-before > 1<<20 {
		t.Errorf("200 requests left %d bytes", after-before)
	}
}
