package datafile

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

var (
	gapMark   = lazy.Regexp(`(?i)^(\.*|…|[-–—]+|[:?]|\*+|[#<]?n[/.]?[ad][.>]?|\(na\)|nan|nat|null|none|missing)$`)
	onMissing = lazy.Regexp(`(?i)missing|not available|unavailable|no[ _]?data|fill[ _]?value|fehl|manquant`)
	// statedCode is a negative number, a row of nines, or any number that is said to be the code.
	statedCode = lazy.Regexp(`(?i)(?:^|[\s=:("'])(-\d+(?:[.,]\d+)?|9{2,}(?:[.,]\d+)?)\b|(?:\b(?:by|as|code|coded)|=)[\s:"']*(\d+(?:[.,]\d+)?)\b`)
	usualCode  = lazy.Regexp(`^(-99|999)9*(\.9+)?$`)
)

// noteCodes takes the codes for a missing number from the lines around the data, unless the options give them.
func (s *selection) noteCodes(around []row) {
	for _, r := range around {
		line := strings.ReplaceAll(strings.Join(r.cells, " "), "−", "-")
		if s.codes != nil || !onMissing().MatchString(line) {
			continue
		}
		for _, m := range statedCode().FindAllStringSubmatch(line, -1) {
			if code, err := strconv.ParseFloat(strings.Replace(m[1]+m[2], ",", ".", 1), 64); err == nil {
				s.stated[code] = r.line
			}
		}
	}
}

// gap is the error at a cell that has no number on purpose.
type gap struct{ error }

func (g gap) Unwrap() error { return g.error }

const skipAdvice = "add #gaps=skip to leave out such rows"

func (o options) isGapMark(cell string) bool {
	return gapMark().MatchString(cell) || slices.Contains(o.codeWords, cell)
}

func (s *selection) refuseCode(r row, column int, x float64) error {
	if line := s.stated[x]; line > 0 {
		return gap{at(r, column, "%s marks a missing value, as line %d says; %s, or #missing=none if it is data", r.cell(column), line, skipAdvice)}
	} else if slices.Contains(s.codes, x) {
		return gap{at(r, column, "%s marks a missing value; %s", r.cell(column), skipAdvice)}
	}
	return nil
}

// dropGaps leaves out the rows with a gap in one of the columns, if the options say so.
func (s *selection) dropGaps(columns []int, conventionOf func(i int) convention) error {
	if !s.skipGaps {
		return nil
	}
	all, first := len(s.rows), 0
	s.rows = slices.DeleteFunc(s.rows, func(r row) bool {
		for i, column := range columns {
			if s.isGap(r, column, conventionOf(i)) {
				first = cmp.Or(first, r.line)
				return true
			}
		}
		return false
	})
	if len(s.rows) == 0 {
		return errors.New("every row has a gap, so none is left")
	} else if first > 0 {
		s.notice("%d of %d rows are left out for their gaps, the first on line %d", all-len(s.rows), all, first)
	}
	return nil
}

// dropGapsInRow is dropGaps for a vector that lies in one row.
func (s *selection) dropGapsInRow(c convention) error {
	all := len(s.columns)
	s.columns = slices.DeleteFunc(s.columns, func(column int) bool { return s.isGap(s.rows[0], column, c) })
	if len(s.columns) == 0 {
		return errors.New("it has only gaps")
	} else if len(s.columns) < all {
		s.notice("%d of %d cells are left out as gaps", all-len(s.columns), all)
	}
	return nil
}

func (s *selection) isGap(r row, column int, c convention) bool {
	_, err := s.number(r, column, c)
	_, is := errors.AsType[gap](err)
	return is
}

// doubtCodes points to a number such as -999 that lies far from all others, though the file does not call it a code.
func (s *selection) doubtCodes(numbers []float64) {
	if s.codes != nil || len(numbers) == 0 {
		return
	}
	for _, extreme := range []float64{slices.Min(numbers), slices.Max(numbers)} {
		near := func(x float64) bool { return x != extreme && math.Abs(x) > math.Abs(extreme)/2 && x*extreme > 0 }
		if code := parse.Format(extreme); usualCode().MatchString(code) && !slices.ContainsFunc(numbers, near) {
			s.notice("%s is taken as data; add #missing=%s#gaps=skip if it marks a missing value, or #missing=none if not", code, code)
		}
	}
}
