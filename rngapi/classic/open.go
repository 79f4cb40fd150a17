// Package classic provides older generators and ways of dividing a sequence,
// for reproducing earlier work and for teaching: the Mersenne Twister, its
// dynamically created small relatives, and linear congruential generators;
// splitting, leapfrog and random spacing. New work is better served by package
// rngapi.
//
// [Open] gives any of them by name.
package classic

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// Options say where a [Sequence] starts. The zero value is the start of the
// generator's default sequence.
type Options struct {
	// Seed is used as C++'s <random> uses it. A twister takes its low 32 bits
	// (default 5489). An LCG starts at the seed modulo m (default 1), or at 1
	// if both that and c are 0.
	Seed *uint64
	// State takes the place of Seed: the words of [Sequence.State].
	State []uint64
	// Stream and Substream count from 0, from the seed or state.
	Stream, Substream uint64
}

// ErrUnknownName is wrapped by the error that [Open] returns for a name that is
// none of [Names].
var ErrUnknownName = errors.New("unknown generator")

// Names lists the names that [Open] takes. Capitals stand for numbers.
func Names() []string {
	names := []string{"mt19937", "dcmt:ID", "dcmt:A,B,C"}
	for _, p := range lcgPresets {
		names = append(names, p.name)
	}
	return append(names, "lcg:A,C,M")
}

// Open returns the sequence of the named generator, in any letter case:
//
//   - mt19937 is the Mersenne Twister of Matsumoto and Nishimura.
//   - dcmt:ID is a twister of period 2^521 - 1, created for an id from 0 to 65535.
//   - dcmt:A,B,C is such a twister with twist vector A and tempering masks B and
//     C, made elsewhere. It is refused unless it has the full period.
//   - lcg:A,C,M is x = A x + C mod M, for any M from 2 to 2^64.
//   - minstd, randu, numerical-recipes, glibc and visual-c are well-known LCGs.
//
// Numbers are decimal, hexadecimal after 0x, or of the form 2^E, 2^E-K or 2^E+K.
func Open(name string, options Options) (*Sequence, error) {
	if options.Seed != nil && options.State != nil {
		return nil, errors.New("a seed and a state are both given: choose one")
	}
	e, err := newEngine(strings.ToLower(name), options)
	if errors.Is(err, ErrUnknownName) {
		return nil, fmt.Errorf("%w %q: the classic ones are %s", err, name, strings.Join(Names(), ", "))
	}
	if err == nil {
		err = split(e, options.Stream, options.Substream)
	}
	if err != nil {
		return nil, fmt.Errorf("generator %q: %w", name, err)
	}
	return &Sequence{engine: e, stride: 1}, nil
}

func newEngine(name string, options Options) (engine, error) {
	if name == "mt19937" {
		return newTwister(mt19937(), options)
	}
	for _, p := range lcgPresets {
		if name == p.name {
			return newLCG(p.constants, options)
		}
	}
	family, arguments, _ := strings.Cut(name, ":")
	switch family {
	case "dcmt":
		return openDCMT(arguments, options)
	case "lcg":
		return openLCG(arguments, options)
	}
	return nil, ErrUnknownName
}

// parseNumbers reads non-negative numbers separated by commas.
func parseNumbers(text string) ([]*big.Int, error) {
	if text == "" {
		return nil, nil
	}
	var numbers []*big.Int
	for field := range strings.SplitSeq(text, ",") {
		n, ok := parseNumber(strings.TrimSpace(field))
		if !ok || n.Sign() < 0 {
			return nil, fmt.Errorf("%q is not a whole number from 0 to 2^64: write it like 16807, 0x41a7 or 2^31-1", field)
		}
		numbers = append(numbers, n)
	}
	return numbers, nil
}

func parseNumber(text string) (*big.Int, bool) {
	if digits, ok := strings.CutPrefix(text, "0x"); ok {
		return new(big.Int).SetString(digits, 16)
	}
	exponent, ok := strings.CutPrefix(text, "2^")
	if !ok {
		return new(big.Int).SetString(text, 10)
	}
	offset := "0"
	if i := strings.IndexAny(exponent, "+-"); i >= 0 {
		exponent, offset = exponent[:i], exponent[i:]
	}
	e, err := strconv.ParseUint(exponent, 10, 8)
	n, ok := new(big.Int).SetString(offset, 10)
	if err != nil || !ok {
		return nil, false
	}
	return n.Add(n, powerOfTwo(int(e))), true
}

func powerOfTwo(e int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(e)) }

func bigOf(n uint64) *big.Int { return new(big.Int).SetUint64(n) }
