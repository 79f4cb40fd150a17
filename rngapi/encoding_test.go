package rngapi

import (
	"bytes"
	"encoding"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Version 1 of each form, written out apart from this package.
const (
	stateText  = "tirage-state/1 philox4x32 1,0,1,0,7,8,1"
	streamText = "tirage-stream/1 philox4x32 start=1,0,0,0,7,8 substream=1,0,1,0,7,8 position=1,0,1,0,7,8,1 antithetic=true"
	stateHex   = "5452475001030000000001000000000000000100000000000000070000000800000001a2382f34"
	streamHex  = "545247530103010000000100000000000000000000000000000007000000080000000000000001000000000000000100000000000000070000000800000000000000010000000000000001000000000000000700000008000000015902a1b4"
)

func fromHex(t testing.TB, text string) []byte {
	data, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestFormsAreFrozen(t *testing.T) {
	s := mustState(t, Philox4x32, 1, 0, 0, 0, 7, 8).Stream()
	s.NextSubstream()
	s.Uniform()
	s.SetAntithetic(true)
	for _, c := range []struct {
		write func() ([]byte, error)
		want  []byte
	}{
		{s.State().MarshalText, []byte(stateText)},
		{s.MarshalText, []byte(streamText)},
		{s.State().MarshalBinary, fromHex(t, stateHex)},
		{s.MarshalBinary, fromHex(t, streamHex)},
	} {
		if got, err := c.write(); err != nil || !bytes.Equal(got, c.want) {
			t.Errorf("got %q, %v\nwant %q", got, err, c.want)
		}
	}
}

func transfer(t *testing.T, write func() ([]byte, error), read func([]byte) error) {
	t.Helper()
	data, err := write()
	if err == nil {
		err = read(data)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// future draws from a stream in a way that depends on all that it holds.
func future(s Stream) []float64 {
	u := uniforms(&s, 6)
	s.NextSubstream()
	u = append(u, s.Uniform())
	s.Rewind()
	return append(u, s.Uniform())
}

func checkSaveAndRestore(t *testing.T, s Stream) {
	t.Helper()
	var fromText, fromBinary Stream
	transfer(t, s.MarshalText, fromText.UnmarshalText)
	transfer(t, s.MarshalBinary, fromBinary.UnmarshalBinary)
	if fromText != fromBinary || !slices.Equal(future(fromText), future(s)) {
		t.Fatalf("%v was restored as %v and %v", s, fromText, fromBinary)
	}
	var a, b State
	transfer(t, s.State().MarshalText, a.UnmarshalText)
	transfer(t, s.State().MarshalBinary, b.UnmarshalBinary)
	if a != s.State() || b != s.State() {
		t.Fatalf("%v was restored as %v and %v", s.State(), a, b)
	}
}

func TestSaveAndRestore(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		for range 100 {
			s := g.Seed(random.Uint64()).Stream()
			for range random.IntN(3) {
				s.NextSubstream()
			}
			uniforms(&s, random.IntN(9))
			s.SetAntithetic(random.IntN(2) == 0)
			checkSaveAndRestore(t, s)
		}
	})
}

func TestDamagedFormsAreRefused(t *testing.T) {
	s := MRG32k3a.DefaultState().Stream()
	original := s
	for _, c := range [][3]string{
		{"tirage-stream/1", "tirage-stream/2", "newer release"},
		{"tirage-stream", "tirage-state", "must start with"},
		{"philox4x32", "philox", "unknown generator"},
		{"philox4x32", "lfsr113", "4 words, not 6"},
		{"start=", "begin=", "where start= belongs"},
		{"8,1 ", "8,4 ", "after position="},
		{"true", "tr", "antithetic=false"},
		{" antithetic=true", "", "cut short"},
	} {
		wantError(t, s.UnmarshalText([]byte(strings.Replace(streamText, c[0], c[1], 1))), c[2])
	}
	data := fromHex(t, streamHex)
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 1
		if s.UnmarshalBinary(data[:i]) == nil || s.UnmarshalBinary(flipped) == nil {
			t.Errorf("damage at byte %d went unseen", i)
		}
	}
	if s != original {
		t.Error("a refused form changed the stream")
	}
	for _, zero := range []encoding.BinaryMarshaler{State{}, Stream{}} {
		_, err := zero.MarshalBinary()
		wantError(t, err, "invalid state")
	}
}

// Whatever a parser accepts must be a working stream that can be saved again.
func fuzzParsers(f *testing.F, readState func(*State, []byte) error, readStream func(*Stream, []byte) error) {
	f.Fuzz(func(t *testing.T, data []byte) {
		var state State
		if readState(&state, data) == nil {
			checkSaveAndRestore(t, state.Stream())
		}
		var s Stream
		if readStream(&s, data) == nil {
			checkSaveAndRestore(t, s)
		}
	})
}

func FuzzUnmarshalText(f *testing.F) {
	f.Add([]byte(stateText))
	f.Add([]byte(streamText))
	f.Add([]byte("tirage-state/1 clfsrmrg 1,2,3,4,5,6,2,8,16,128"))
	fuzzParsers(f, (*State).UnmarshalText, (*Stream).UnmarshalText)
}

func FuzzUnmarshalBinary(f *testing.F) {
	f.Add(fromHex(f, stateHex))
	f.Add(fromHex(f, streamHex))
	fuzzParsers(f, (*State).UnmarshalBinary, (*Stream).UnmarshalBinary)
}
