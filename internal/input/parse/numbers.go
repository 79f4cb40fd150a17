// Package parse reads the numbers, lists and ranges that users type.
package parse

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

var (
	// The exponents are short so that no input makes a huge number.
	decimal = lazy.Regexp(`^[+-]?(\d+(_\d+)*(\.(\d+(_\d+)*)?)?|\.\d+)([eE][+-]?\d{1,3})?$`)
	power   = lazy.Regexp(`^(\d{1,3})\^(\d{1,3})$`)
)

// exact reads 1000000, 1e6, 1_000_000, 0.25 or 2^20 without rounding.
func exact(text string) (*big.Rat, error) {
	text = strings.TrimSpace(text)
	if m := power().FindStringSubmatch(text); m != nil {
		base, _ := new(big.Int).SetString(m[1], 10)
		exponent, _ := new(big.Int).SetString(m[2], 10)
		return new(big.Rat).SetInt(base.Exp(base, exponent, nil)), nil
	}
	if len(text) <= 400 && decimal().MatchString(text) {
		if r, ok := new(big.Rat).SetString(strings.ReplaceAll(text, "_", "")); ok {
			return r, nil
		}
	}
	return nil, fmt.Errorf("%.50q is not a finite number; write it like 12, 0.5, 1e6 or 2^20", text)
}

func toFloat(r *big.Rat, text string) (float64, error) {
	x, _ := r.Float64()
	if math.IsInf(x, 0) || x == 0 && r.Sign() != 0 {
		return 0, fmt.Errorf("%.50q is outside the range of a double, about 1e-323 to 1e308", text)
	}
	return x, nil
}

// Number reads a finite number.
func Number(text string) (float64, error) {
	r, err := exact(text)
	if err != nil {
		return 0, err
	}
	return toFloat(r, text)
}

// Format writes a number so that Number reads it back, without an exponent where that is short.
func Format(x float64) string {
	if abs := math.Abs(x); abs != 0 && (abs < 1e-6 || abs >= 1e21) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Count reads a whole number from 0 to 2^64 - 1.
func Count(text string) (uint64, error) {
	r, err := exact(text)
	if err != nil || !r.IsInt() || r.Sign() < 0 {
		return 0, fmt.Errorf("%.50q is not a count; write it like 1000000, 1e6, 1_000_000 or 2^20", text)
	}
	if !r.Num().IsUint64() {
		return 0, fmt.Errorf("%.50q is too large; a count is below 2^64", text)
	}
	return r.Num().Uint64(), nil
}

// Share reads a number, or a percentage such as 0.1% as a fraction.
func Share(text string) (x float64, percent bool, err error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	r, err := exact(number)
	if err != nil {
		return 0, false, err
	}
	if percent {
		r.Quo(r, big.NewRat(100, 1))
	}
	x, err = toFloat(r, text)
	return x, percent, err
}

// Confidence reads a level written as 0.99, 99 or 99%.
func Confidence(text string) (float64, error) {
	x, percent, err := Share(text)
	if err == nil && !percent && x >= 50 {
		x, _, err = Share(text + "%")
	}
	if err != nil || x <= 0 || x >= 1 {
		return 0, fmt.Errorf("%.50q is not a confidence level; give one between 0 and 1, like 0.99 or 99%%", text)
	}
	return x, nil
}

// Seed reads any integer, or picks one for "random". An integer outside
// [0, 2^64) becomes the first 8 bytes of the SHA-256 of its decimal form.
func Seed(text string) (seed uint64, picked bool, err error) {
	if strings.EqualFold(strings.TrimSpace(text), "random") {
		return rand.Uint64N(1 << 53), true, nil // survives any JSON reader
	}
	r, err := exact(text)
	if err != nil || !r.IsInt() {
		return 0, false, fmt.Errorf("%.50q is not a seed; give an integer or \"random\"", text)
	}
	if r.Num().IsUint64() {
		return r.Num().Uint64(), false, nil
	}
	sum := sha256.Sum256([]byte(r.Num().String()))
	return binary.BigEndian.Uint64(sum[:]), false, nil
}
