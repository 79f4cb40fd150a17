package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// A reference is @PATH, then perhaps :COLUMN and options such as #gaps=skip, then
// perhaps pinMark and the digest that the data must have.
const pinMark = "#sha256="

type reference struct {
	text         string // without the pin
	path, column string
	pin          string
	options
	err         error  // in the options
	otherSheets string // advice for when a workbook's first sheet does not have the data
}

// options say what a file leaves open. The zero value leaves all to be found out.
type options struct {
	sheet       string
	separator   rune
	decimal     byte
	headerLine  int // or noHeader
	first, last int // the lines of the data
	position    int // of the column, from 1
	labels      *int
	codes       []float64 // that stand for a missing number; empty but not nil if none does
	codeWords   []string
	skipGaps    bool
	unit        time.Duration
	clock       time.Duration // of the 10 in 2:10
}

const noHeader = -1

var lastOption = lazy.Regexp(`#([A-Za-z]+)=([^#]*)$`)

func parseReference(value string) reference {
	var r reference
	r.text, r.pin, _ = strings.Cut("@"+strings.TrimPrefix(strings.TrimSpace(value), "@"), pinMark)
	whole := r.text[1:]
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(whole, "~/") {
		whole = home + whole[1:] // no shell does this after an @
	}
	// Both a path and a column's name may hold a colon, so the longest path that exists wins.
	locate := func() {
		for r.path, r.column = whole, ""; !exists(r.path) && strings.Contains(r.path, ":"); {
			colon := strings.LastIndex(r.path, ":")
			r.path, r.column = whole[:colon], strings.TrimSpace(whole[colon+1:])
		}
	}
	for locate(); !exists(r.path) || lastOption().MatchString(r.column); locate() {
		option := lastOption().FindStringSubmatch(whole)
		if option == nil {
			break
		}
		setting, column, named := strings.Cut(option[2], ":")
		if whole = strings.TrimSuffix(whole, option[0]); named {
			whole += ":" + column
		}
		r.err = cmp.Or(r.set(strings.ToLower(option[1]), strings.TrimSpace(setting)), r.err)
	}
	if moved := filepath.Base(r.path); r.pin != "" && !exists(r.path) && exists(moved) {
		r.path = moved // the pin tells whether it is the same data
	}
	return r
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

func (o *options) set(name, value string) (err error) {
	switch name {
	case "sheet":
		o.sheet = value
	case "separator":
		o.separator, err = oneOf(value, map[string]rune{"comma": ',', "semicolon": ';', "tab": '\t', "bar": '|', "space": spaces, "none": noSeparator})
	case "decimal":
		o.decimal, err = oneOf(value, map[string]byte{"point": '.', "comma": ','})
	case "header":
		if o.headerLine = noHeader; value != "none" {
			o.headerLine, err = atLeast(1, value, "a line's number, or none")
		}
	case "lines":
		from, to, isRange := strings.Cut(value, "..")
		o.first, _ = strconv.Atoi(cmp.Or(from, "1"))
		o.last, _ = strconv.Atoi(cmp.Or(to, strconv.Itoa(math.MaxInt32)))
		if !isRange || o.first < 1 || o.last < o.first {
			err = errors.New("give the first and the last line of the data, as in 5..20, 5.. or ..20")
		}
	case "column":
		o.position, err = atLeast(1, value, "a column's number, from 1")
	case "labels":
		o.labels = new(int)
		*o.labels, err = atLeast(0, value, "the number of columns on the left that are no data")
	case "missing":
		o.codes = append([]float64{}, o.codes...)
		if x, err := parse.Number(strings.Replace(value, ",", ".", 1)); err == nil {
			o.codes = append(o.codes, x)
		} else if value != "none" {
			o.codeWords = append(o.codeWords, value)
		}
	case "gaps":
		o.skipGaps, err = oneOf(value, map[string]bool{"skip": true})
	case "unit":
		if o.unit = units[strings.ToLower(value)]; o.unit == 0 {
			err = errors.New("give ms, s, min, h or d")
		}
	case "clock":
		o.clock, err = oneOf(value, map[string]time.Duration{"minutes": time.Second, "hours": time.Minute})
	default:
		return suggest.Unknown("option", name, strings.Fields("sheet separator decimal header lines column labels missing gaps unit clock"))
	}
	if err != nil {
		return fmt.Errorf("#%s=%s: %w", name, value, err)
	}
	return nil
}

func oneOf[T bool | byte | rune | time.Duration](value string, choices map[string]T) (T, error) {
	choice, ok := choices[strings.ToLower(value)]
	if !ok {
		return choice, fmt.Errorf("give %s", strings.Join(slices.Sorted(maps.Keys(choices)), " or "))
	}
	return choice, nil
}

func atLeast(least int, value, meaning string) (int, error) {
	n, err := strconv.Atoi(value)
	if err != nil || n < least {
		return 0, fmt.Errorf("give %s", meaning)
	}
	return n, nil
}
