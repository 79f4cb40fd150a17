package parse

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// commaInNumber tells 1,000 and 0,05 from lists, by their leading zero.
func commaInNumber(text string) bool {
	isDigit := func(i int) bool { return '0' <= text[i] && text[i] <= '9' }
	for i := 1; i+2 < len(text); i++ {
		if text[i] == ',' && text[i+1] == '0' && isDigit(i-1) && isDigit(i+2) {
			return true
		}
	}
	return false
}

var thousands = lazy.Regexp(`^\s*-?([1-9]\d?),([1-9]\d\d)(,\d{3})*(\.\d+)?\s*$`)

// LooksLikeOneNumber reports whether a list, such as 1,500, may be a number with
// its thousands set apart. A list that grows gently, such as 50,100, does not.
func LooksLikeOneNumber(text string) bool {
	m := thousands().FindStringSubmatch(text)
	if m == nil {
		return false
	}
	first, _ := strconv.Atoi(m[1])
	second, _ := strconv.Atoi(m[2])
	return second > 10*first
}

var errTooMany = errors.New("take a larger step or a shorter range")

// plain reads the commonest numbers as Number does, without the cost of exact fractions.
func plain(text string) (x float64, ok bool) {
	text = strings.TrimSpace(text)
	if _, exponent, _ := strings.Cut(text, "e"); len(text) > 400 || len(strings.TrimLeft(exponent, "+-")) > 3 || strings.Trim(text, "0123456789.e+-") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && (x != 0 || text == "0")
}

// Numbers reads up to limit numbers from a list of numbers and inclusive
// ranges, such as "1,5..8,10..20:2.5". Ranges step in exact decimals, so
// 0.1..0.3:0.1 ends at the number that "0.3" means.
func Numbers(text string, limit int) ([]float64, error) {
	if commaInNumber(text) {
		return nil, fmt.Errorf("%.50q seems to have a comma within a number, but commas part a list; write numbers like 1000 or 0.05", text)
	}
	var numbers []float64
	for item := range strings.SplitSeq(text, ",") {
		if x, ok := plain(item); ok && len(numbers) < limit {
			numbers = append(numbers, x)
			continue
		}
		at, step, count, err := progression(item)
		if err != nil {
			return nil, err
		}
		if count.Cmp(big.NewInt(int64(limit-len(numbers)))) > 0 {
			return nil, fmt.Errorf("%.50q has more than %d values; %w", text, limit, errTooMany)
		}
		for range count.Int64() {
			x, err := toFloat(at, item)
			if err != nil {
				return nil, err
			}
			numbers = append(numbers, x)
			at.Add(at, step)
		}
	}
	return numbers, nil
}

func progression(item string) (first, step *big.Rat, count *big.Int, err error) {
	from, rest, isRange := strings.Cut(item, "..")
	if first, err = exact(from); err != nil || !isRange {
		return first, new(big.Rat), big.NewInt(1), err
	}
	if strings.HasPrefix(rest, ".") {
		return nil, nil, nil, fmt.Errorf("the range %.50q has three dots; write it like 1..5 or 0..0.5:0.1", item)
	}
	to, by, stepped := strings.Cut(rest, ":")
	if !stepped {
		by = "1"
	}
	last, err := exact(to)
	if err != nil {
		return nil, nil, nil, err
	}
	if step, err = exact(by); err != nil {
		return nil, nil, nil, err
	}
	if step.Sign() == 0 {
		return nil, nil, nil, fmt.Errorf("the range %.50q has a step of 0", item)
	}
	steps := last.Quo(last.Sub(last, first), step)
	if steps.Sign() < 0 {
		return nil, nil, nil, fmt.Errorf("the range %.50q is empty; swap its ends or the sign of its step", item)
	}
	if !stepped && !steps.IsInt() {
		return nil, nil, nil, fmt.Errorf("steps of 1 miss the end of the range %.50q; give a step, as in 0.1..0.5:0.1", item)
	}
	count = new(big.Int).Quo(steps.Num(), steps.Denom())
	return first, step, count.Add(count, big.NewInt(1)), nil
}
