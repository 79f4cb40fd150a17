package datafile

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// numeral is a number as it is written, before its decimal mark is known.
type numeral struct {
	negative bool
	digits   string // with their points and commas
	exponent int
	spaced   bool // plain spaces set its thousands apart, or else it is several numbers

	mark  byte // the decimal mark that it proves, or 0
	doubt bool // its one mark may be either kind, as in 1,500
}

var (
	decoration = strings.NewReplacer("−", "-", "$", "", "€", "", "£", "", "¥", "")
	// blanks set thousands apart, and are never a decimal mark.
	blanks     = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ")
	withBlanks = lazy.Regexp(`^[1-9]\d{0,2}( \d{3})+([.,]\d+)?$`)
	withCommas = lazy.Regexp(`^[1-9]\d{0,2}(,\d\d)*(,\d{3})+(\.\d*)?$`) // in India, 12,34,567
	withPoints = lazy.Regexp(`^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
)

func isNumber(cell string) bool {
	_, ok := scan(cell)
	return ok
}

func scan(cell string) (n numeral, ok bool) {
	if strings.Trim(cell, "0123456789.,eE+-") != "" || strings.HasSuffix(cell, "-") {
		cell = n.undress(cell)
	}
	if rest, negative := strings.CutPrefix(cell, "-"); negative && !n.negative {
		n.negative, cell = true, rest
	} else {
		cell = strings.TrimPrefix(cell, "+")
	}
	if e := strings.IndexAny(cell, "eE"); e >= 0 {
		exponent, err := strconv.ParseInt(cell[e+1:], 10, 16)
		if err != nil {
			return n, false
		}
		n.exponent, cell = n.exponent+int(exponent), cell[:e]
	}
	n.digits = cell
	points, commas, last := strings.Count(cell, "."), strings.Count(cell, ","), strings.LastIndexAny(cell, ".,")
	switch {
	case len(cell) == points+commas || strings.Trim(cell, "0123456789.,") != "":
		return n, false
	case points+commas == 0:
	case points+commas == 1:
		n.doubt = len(cell)-last == 4 && last >= 1 && last <= 3 && cell[0] != '0'
		if !n.doubt {
			n.mark = cell[last]
		}
	case withCommas().MatchString(cell):
		n.mark = '.'
	case withPoints().MatchString(cell):
		n.mark = ','
	default:
		return n, false
	}
	return n, true
}

// undress takes off what a cell's format adds: a currency, a percent sign, the
// brackets or the last minus of a debit, and blanks between thousands.
func (n *numeral) undress(cell string) string {
	cell = width.Fold.String(cell) // East Asian keyboards type digits at full width
	if inner, ok := strings.CutPrefix(cell, `="`); ok {
		cell = strings.TrimSuffix(inner, `"`)
	}
	cell = strings.TrimSpace(decoration.Replace(strings.TrimPrefix(cell, "'")))
	if strings.HasPrefix(cell, "(") && strings.HasSuffix(cell, ")") {
		n.negative, cell = true, strings.TrimSpace(cell[1:len(cell)-1])
	}
	if rest, percent := strings.CutSuffix(cell, "%"); percent {
		n.exponent, cell = -2, strings.TrimSpace(rest)
	}
	if rest, negative := strings.CutPrefix(cell, "-"); negative && !n.negative {
		n.negative, cell = true, strings.TrimSpace(rest)
	}
	if rest, negative := strings.CutSuffix(cell, "-"); negative && !n.negative { // as ledgers write it
		n.negative, cell = true, rest
	}
	if spaced := blanks.Replace(cell); withBlanks().MatchString(spaced) {
		n.spaced = strings.Contains(cell, " ")
		return strings.ReplaceAll(spaced, " ", "")
	}
	return cell
}

// value is false if the number is outside the range of a double.
func (n numeral) value(mark byte) (float64, bool) {
	text := strings.ReplaceAll(n.digits, ",", "")
	if mark == ',' {
		text = strings.ReplaceAll(strings.ReplaceAll(n.digits, ".", ""), ",", ".")
	}
	if n.exponent != 0 {
		text += "e" + strconv.Itoa(n.exponent)
	}
	x, err := strconv.ParseFloat(text, 64)
	if n.negative && x != 0 {
		x = -x
	}
	return x, err == nil && (x != 0 || !strings.ContainsAny(n.digits, "123456789"))
}

func (s *selection) notANumber(r row, column int) error {
	switch cell := r.cell(column); {
	case cell == "" && len(r.cells) == 1 && column > 0 && !isDatum(r.cell(0)) && strings.Contains(r.cell(0), " "):
		return at(r, 0, "%.50q seems to be a note or the title of a second table; add #lines=..%d to stop before it", r.cell(0), r.line-1)
	case cell == "":
		return gap{at(r, column, "the cell is empty, among numbers; fill it in, or %s", skipAdvice)}
	case s.isGapMark(cell):
		return gap{at(r, column, "%.50q is not a number, but the mark of a missing one; %s", cell, skipAdvice)}
	case cell == uncomputed:
		return at(r, column, "the formula was saved without its value; open the workbook in a spreadsheet, and save it again")
	case isDuration(cell):
		_, err := options{}.duration(r, column)
		return err
	case cell == s.header.cell(column):
		return at(r, column, "the header comes again, as that of a second table; add #lines=..%d to stop before it, or #header=%d to start there", r.line-1, r.line)
	case date().MatchString(cell):
		return at(r, column, "%.50q is a date, and not a number; name another column, or add #labels=%d to leave this one out", cell, column+1)
	default:
		return at(r, column, "%.50q is not a number; write it like 1500 or 1.5, or choose the lines of the data with #lines=FIRST..LAST, "+
			"or add #missing=%.50[1]s#gaps=skip if it marks a gap", cell)
	}
}

func spacedAdvice(cell string) string {
	return fmt.Sprintf("%.50q is ambiguous: it may be one number or several; add #separator=space if it is several, or #decimal=point or #decimal=comma if it is one", cell)
}

// convention is the decimal mark of some columns, or 0 if nothing shows it.
type convention struct {
	mark byte
	line int // of the number in them that proves it
}

// provenBy goes by the first number in the columns that can be read in only one way.
func (s *selection) provenBy(columns ...int) convention {
	if s.decimal != 0 {
		return convention{mark: s.decimal}
	}
	for _, r := range s.rows {
		for _, column := range columns {
			if n, ok := scan(r.cell(column)); ok && n.mark != 0 {
				return convention{n.mark, r.line}
			}
		}
	}
	return convention{}
}

// common is the convention of all the columns, if they agree.
func (s *selection) common() (c convention) {
	for _, r := range s.rows {
		for _, cell := range r.cells {
			if !strings.ContainsAny(cell, ".,．，") {
				continue
			}
			if n, ok := scan(cell); ok && n.mark != 0 && c.mark != 0 && n.mark != c.mark {
				return convention{}
			} else if ok && n.mark != 0 {
				c.mark = n.mark
			}
		}
	}
	return c
}

// conventionsOf gives each of the columns its own, or else the common one.
func (s *selection) conventionsOf(columns []int) func(i int) convention {
	common, each := s.common(), make([]convention, len(columns))
	for i, column := range columns {
		each[i] = cmp.Or(s.provenBy(column), common)
	}
	return func(i int) convention { return each[i] }
}

func (s *selection) number(r row, column int, c convention) (float64, error) {
	cell := r.cell(column)
	n, ok := scan(cell)
	switch {
	case !ok && s.isValue(cell):
		return s.duration(r, column)
	case !ok:
		return 0, s.notANumber(r, column)
	case n.spaced && s.decimal == 0 && (s.separator == noSeparator || len(r.cells) == 1):
		return 0, at(r, column, "%s", spacedAdvice(cell))
	case n.mark != 0 && s.separator == cellBreak:
		c.mark = n.mark // a workbook's own numbers have points, whatever its text has
	case n.mark != 0 && s.decimal != 0 && n.mark != s.decimal:
		return 0, at(r, column, "%.50q has another decimal mark than #decimal gives", cell)
	case n.mark != 0 && n.mark != c.mark:
		return 0, at(r, column, "%.50q has another decimal mark than line %d; write all numbers one way, like 1500 or 1.5", cell, c.line)
	case n.doubt && s.decimal == 0 && s.separator == cellBreak, // it was typed as text, so the other cells show nothing
		n.doubt && c.mark == 0 && (s.separator == ';' || strings.Contains(n.digits, ",")): // spreadsheets part by semicolons where a point sets thousands apart
		return 0, at(r, column, "%.50q is ambiguous, and no other number shows which mark is the decimal one; write it as %s or as %s0, or add #decimal=point or #decimal=comma",
			cell, strings.NewReplacer(",", "", ".", "").Replace(n.digits), n.digits)
	}
	x, ok := n.value(c.mark)
	if !ok {
		return 0, at(r, column, "%.50q is outside the range of a double, about 1e-323 to 1e308", cell)
	}
	return x, s.refuseCode(r, column, x)
}

// numbers reads the selected cells row by row. demand says what a number must be and is not.
func (s *selection) numbers(demand func(float64) string) ([]float64, error) {
	if len(s.rows)*len(s.columns) > param.MaxNumbers {
		return nil, errTooLong
	}
	c := s.provenBy(s.columns...)
	if c.mark == 0 {
		c = s.common()
	}
	if s.skipGaps && s.inOneRow {
		if err := s.dropGapsInRow(c); err != nil {
			return nil, err
		}
	} else if err := s.dropGaps(s.columns, func(int) convention { return c }); err != nil {
		return nil, err
	}
	numbers := make([]float64, 0, len(s.rows)*len(s.columns))
	for _, r := range s.rows {
		for _, column := range s.columns {
			x, err := s.number(r, column, c)
			if err != nil {
				return nil, err
			} else if mend := demand(x); mend != "" {
				return nil, at(r, column, "the number is %s, but must be %s", parse.Format(x), mend)
			}
			numbers = append(numbers, x)
		}
	}
	s.doubtCodes(numbers)
	return numbers, nil
}
