package parse

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"
)

// commaInNumber tells 1,000 and 0,05 from lists, by their leading zero.
var commaInNumber = regexp.MustCompile(`\d,0\d`)

// Numbers reads up to limit numbers from a list of numbers and inclusive
// ranges, such as "1,5..8,10..20:2.5". Ranges step in exact decimals, so
// 0.1..0.3:0.1 ends at the number that "0.3" means.
func Numbers(text string, limit int) ([]float64, error) {
	if commaInNumber.MatchString(text) {
		return nil, fmt.Errorf("%.50q seems to have a comma within a number, but commas part a list; write numbers like 1000 or 0.05", text)
	}
	var numbers []float64
	for item := range strings.SplitSeq(text, ",") {
		at, step, count, err := progression(item)
		if err != nil {
			return nil, err
		}
		if count.Cmp(big.NewInt(int64(limit-len(numbers)))) > 0 {
			return nil, fmt.Errorf("%.50q has more than %d values; take a larger step or a shorter range", text, limit)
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
