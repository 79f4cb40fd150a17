package parse

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// maxNesting bounds the recursion of List.
const maxNesting = 32

// List reads up to limit numbers from a list in brackets, such as "[1, 2, 5..8, 3 x 0]",
// or from a list of equally long lists. It returns them row by row, with the
// length at each depth.
func List(text string, limit int) (numbers []float64, shape []int, err error) {
	r := listReader{rest: strings.TrimSpace(text), limit: limit}
	if shape, err = r.list(1); err == nil && r.rest != "" {
		err = fmt.Errorf("%.30q follows the closing bracket; give one list, and sweep its elements to compare values", r.rest)
	}
	return r.numbers, shape, err
}

type listReader struct {
	rest    string
	numbers []float64
	limit   int
}

var errMixedList = errors.New("the list is ragged: it mixes numbers and lists; put every row in brackets, as in [[1, 2], [3, 4]]")

func (r *listReader) skip(mark string) (found bool) {
	r.rest, found = strings.CutPrefix(r.rest, mark)
	r.rest = strings.TrimSpace(r.rest)
	return found
}

func (r *listReader) list(depth int) (shape []int, err error) {
	if !r.skip("[") {
		return nil, errMixedList
	}
	if !strings.HasPrefix(r.rest, "[") || depth == maxNesting {
		return r.row()
	}
	rows := 0
	for ; !r.skip("]"); rows++ {
		if r.rest == "" {
			return nil, errOpenList
		}
		its, err := r.list(depth + 1)
		if err != nil {
			return nil, err
		}
		if rows > 0 && !slices.Equal(its, shape) {
			return nil, fmt.Errorf("the list is ragged: row %d has %s numbers, but row 0 has %s; make all rows equally long", rows, times(its), times(shape))
		}
		shape = its
		r.skip(",")
	}
	return append([]int{rows}, shape...), nil
}

var errOpenList = errors.New("the list has no closing bracket; on the command line, put it in quotes, as in -p 'x=[1, 2]'")

// row reads the numbers up to a closing bracket.
func (r *listReader) row() (shape []int, err error) {
	items, rest, closed := strings.Cut(r.rest, "]")
	r.rest = strings.TrimSpace(rest)
	switch items = strings.TrimSpace(items); {
	case !closed:
		return nil, errOpenList
	case strings.Contains(items, "["):
		return nil, errMixedList
	case items == "":
		return []int{0}, nil
	}
	numbers, err := repeated(strings.TrimSuffix(items, ","), r.limit-len(r.numbers))
	if errors.Is(err, errTooMany) {
		err = fmt.Errorf("the list has more than %d numbers, which is the limit", r.limit)
	}
	r.numbers = append(r.numbers, numbers...)
	return []int{len(numbers)}, err
}

// repeated is Numbers with items such as "80 x 0.2".
func repeated(items string, limit int) (numbers []float64, err error) {
	if !strings.Contains(items, " x ") || commaInNumber(items) {
		return Numbers(items, limit)
	}
	for item := range strings.SplitSeq(items, ",") {
		count := 1
		if before, after, found := strings.Cut(item, " x "); found {
			if count, err = strconv.Atoi(strings.TrimSpace(before)); err != nil || count < 1 {
				return nil, fmt.Errorf("%.50q must start with how many there are, as in 80 x 0.2", item)
			}
			item = after
		}
		some, err := Numbers(item, (limit-len(numbers))/count)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, slices.Repeat(some, count)...)
	}
	return numbers, nil
}

func times(shape []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", " x ")
}

// FormatList writes numbers as List reads them: in rows, unless columns is 0.
func FormatList(numbers []float64, columns int) string {
	var items []string
	if columns > 0 {
		for row := range slices.Chunk(numbers, columns) {
			items = append(items, FormatList(row, 0))
		}
	} else {
		for _, x := range numbers {
			items = append(items, Format(x))
		}
	}
	return "[" + strings.Join(items, ",") + "]"
}
