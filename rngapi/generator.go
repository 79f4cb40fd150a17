package rngapi

import (
	"fmt"
	"strings"
)

// A Generator names one of the five algorithms. Use the constants or
// [ParseGenerator]; no other value is a generator.
type Generator uint8

const (
	// MRG32k3a is L'Ecuyer's combined multiple recursive generator, with a
	// period near 2^191. It is the default.
	MRG32k3a Generator = iota
	// MRG31k3p is L'Ecuyer and Touzin's variant with 31-bit output, with a
	// period near 2^185.
	MRG31k3p
	// LFSR113 is L'Ecuyer's combined Tausworthe generator, with a period near
	// 2^113. Its bits obey linear recurrences modulo 2.
	LFSR113
	// Philox4x32 is the counter-based Philox4x32-10 of Salmon, Moraes, Dror
	// and Shaw, with a period of 2^130 for each key.
	Philox4x32
	// CLFSRMRG is the exclusive or of MRG31k3p and LFSR113.
	CLFSRMRG
)

// A spec holds the fixed facts of a generator. Its tables are never written.
type spec struct {
	name         string
	words        int // in a state, without Philox's optional seventh
	defaultState [maxWords]uint32

	streamBits, substreamBits, lengthBits int
}

var specs = [...]spec{
	MRG32k3a:   {"mrg32k3a", mrgWords, [maxWords]uint32{12345, 12345, 12345, 12345, 12345, 12345}, 63, 51, 76},
	MRG31k3p:   {"mrg31k3p", mrgWords, [maxWords]uint32{12345, 12345, 12345, 12345, 12345, 12345}, 50, 62, 72},
	LFSR113:    {"lfsr113", lfsrWords, [maxWords]uint32{987654321, 987654321, 987654321, 987654321}, 23, 35, 55},
	Philox4x32: {"philox4x32", philoxWords, [maxWords]uint32{1}, 28, 36, 66},
	CLFSRMRG: {"clfsrmrg", mrgWords + lfsrWords, [maxWords]uint32{
		12345, 12345, 12345, 12345, 12345, 12345, 987654321, 987654321, 987654321, 987654321}, 23, 35, 55},
}

// Generators lists all the generators, the default first.
func Generators() []Generator {
	all := make([]Generator, len(specs))
	for i := range all {
		all[i] = Generator(i)
	}
	return all
}

// ParseGenerator returns the generator of that name, in any letter case.
func ParseGenerator(name string) (Generator, error) {
	var names []string
	for _, g := range Generators() {
		if strings.EqualFold(name, g.String()) {
			return g, nil
		}
		names = append(names, g.String())
	}
	return 0, fmt.Errorf("unknown generator %q: choose one of %s", name, strings.Join(names, ", "))
}

func (g Generator) check() error {
	if int(g) >= len(specs) {
		return fmt.Errorf("there is no generator number %d: they run from 0 to %d", uint8(g), len(specs)-1)
	}
	return nil
}

// String returns the generator's name in lower case.
func (g Generator) String() string {
	if g.check() != nil {
		return fmt.Sprintf("Generator(%d)", uint8(g))
	}
	return specs[g].name
}

// MarshalText returns the generator's name.
func (g Generator) MarshalText() ([]byte, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	return []byte(g.String()), nil
}

// UnmarshalText reads a name as [ParseGenerator] does.
func (g *Generator) UnmarshalText(text []byte) error {
	parsed, err := ParseGenerator(string(text))
	if err == nil {
		*g = parsed
	}
	return err
}

// Capacity returns the base-2 logarithms of the number of streams, of the
// substreams in a stream and of the draws in a substream. The first is rounded
// up for LFSR113 and CLFSRMRG; [Generator.Streams] is exact.
func (g Generator) Capacity() (streamBits, substreamBits, lengthBits int) {
	s := &specs[g]
	return s.streamBits, s.substreamBits, s.lengthBits
}

// Streams returns how many streams can be used without overlap.
func (g Generator) Streams() uint64 {
	n := uint64(1) << specs[g].streamBits
	if g == LFSR113 || g == CLFSRMRG {
		// The period is about 2^88 short of 2^113, so the last of 2^23 streams
		// would run into the first.
		n--
	}
	return n
}

// Substreams returns how many substreams a stream holds.
func (g Generator) Substreams() uint64 { return 1 << specs[g].substreamBits }
