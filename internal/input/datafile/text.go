package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

const maxBytes = 128 << 20

// padding matches the zero bytes with which some exports fill up a word.
var padding = lazy.Regexp(`(\pL\pL)\x00+`)

// readText also takes Windows-1252, the encoding of Excel's plain "CSV". A wrong
// guess can only spoil a name, since all such code pages agree on digits.
func (r *reference) readText() (string, error) {
	path := r.path
	if path == "" {
		return "", errors.New("name a file after the @, as in @data.csv or @data.csv:COLUMN")
	} else if r.err != nil {
		return "", inFile(path, r.err)
	}
	raw, err := textfile.ReadBytes(path, maxBytes, "; save only the columns that you need")
	switch {
	case err != nil:
		return "", fmt.Errorf("cannot read %s: %w", path, err)
	case bytes.HasPrefix(raw, []byte("PK\x03\x04")):
		r.separator = cellBreak
		text, sheets, err := sheetText(raw, r.sheet)
		if r.sheet == "" && len(sheets) > 1 {
			r.otherSheets = fmt.Sprintf(". That is in the first sheet; #sheet=NAME chooses among %q", sheets)
		}
		return text, inFile(path, err)
	case bytes.HasPrefix(raw, []byte("\xD0\xCF\x11\xE0")):
		return "", fmt.Errorf("%s is an .xls workbook, or one with a password; save the sheet as CSV or as plain .xlsx", path)
	case r.sheet != "":
		return "", fmt.Errorf("%s is no workbook; leave out #sheet", path)
	}
	text, err := textfile.Decode(raw)
	if err != nil {
		text, err = textfile.Decode(padding().ReplaceAll(fromWindows1252(raw), []byte("$1")))
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return strings.TrimRight(string(text), "\x1a"), nil // DOS's end of file
}

// fromWindows1252 converts the bytes that are not UTF-8, since a file may mix the two.
func fromWindows1252(raw []byte) (text []byte) {
	for len(raw) > 0 {
		c, size := utf8.DecodeRune(raw)
		if c == utf8.RuneError && size == 1 {
			c = charmap.Windows1252.DecodeByte(raw[0])
		}
		text, raw = utf8.AppendRune(text, c), raw[size:]
	}
	return text
}
