package datafile

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tealeg/xlsx/v3"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

var errDamaged = errors.New("the workbook is damaged, or in a form that cannot be read; save the sheet as CSV, or again as .xlsx")

// sheetText writes a sheet as text, with a line for each row and cellBreak between
// cells, so that it is read as other files are. With no name it takes the first that is not hidden.
// It also gives the names of all sheets.
func sheetText(raw []byte, name string) (text string, names []string, err error) {
	defer func() {
		if recover() != nil { // which is how the library reports a malformed sheet
			err = errDamaged
		}
	}()
	book, err := openWorkbook(raw)
	if err != nil {
		return "", nil, err
	}
	for _, sheet := range book.Sheets {
		names = append(names, sheet.Name)
	}
	chosen := slices.IndexFunc(book.Sheets, func(sheet *xlsx.Sheet) bool { return !sheet.Hidden })
	if name != "" {
		alike := row{cells: names}.named(name)
		if len(alike) != 1 {
			return "", nil, suggest.Unknown("sheet", name, names)
		}
		chosen = alike[0]
	}
	var lines strings.Builder
	writer := csv.NewWriter(&lines)
	writer.Comma = cellBreak
	err = book.Sheets[chosen].ForEachRow(func(r *xlsx.Row) error {
		var cells []string
		_ = r.ForEachCell(func(cell *xlsx.Cell) error { // which fails only if this function does
			if text := cellText(cell, book.Date1904); text != "" {
				column, _ := cell.GetCoordinates()
				cells = append(append(cells, make([]string, column-len(cells))...), text)
			}
			return nil
		}, xlsx.SkipEmptyCells)
		return writer.Write(cells)
	})
	writer.Flush()
	if err == nil && strings.TrimSpace(lines.String()) == "" {
		err = fmt.Errorf("the sheet %q is empty; choose one with #sheet=NAME, among %q", names[chosen], names)
	}
	return lines.String(), names, err
}

func openWorkbook(raw []byte) (*xlsx.File, error) {
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return nil, errDamaged
	} else if !slices.ContainsFunc(archive.File, func(part *zip.File) bool { return strings.HasSuffix(part.Name, "workbook.xml") }) {
		return nil, errors.New("it is an archive, but no .xlsx workbook; unpack it, or save the sheet as CSV or .xlsx")
	}
	var size uint64
	for _, part := range archive.File { // package zip reads no further than the size that a part declares
		if size += min(part.UncompressedSize64, maxBytes+1); size > maxBytes {
			return nil, fmt.Errorf("unpacked, it is over the limit of %d MiB; save the sheet on its own, or as CSV", maxBytes>>20)
		}
	}
	// Given a limit, the library measures a sheet. Without, it trusts the size that the sheet states, which some writers get wrong.
	const mostColumns = 1 << 14
	book, err := xlsx.ReadZipReader(archive, xlsx.ColLimit(mostColumns))
	if err != nil {
		return nil, errDamaged
	}
	return book, nil
}

// literals are the parts of a number's format whose letters do not stand for a date or a time.
var literals = lazy.Regexp(`"[^"]*"|[\\_*].|\[[^hms\]][^\]]*\]|\[magenta\]|general|standard`)

// cellText has all the digits of a number, however few its format shows.
func cellText(cell *xlsx.Cell, from1904 bool) string {
	x, err := strconv.ParseFloat(cell.Value, 64)
	switch {
	case cell.Value == "" && cell.Formula() != "" && cell.Type() != xlsx.CellTypeStringFormula:
		return uncomputed
	case cell.Type() == xlsx.CellTypeBool:
		return strconv.FormatBool(x != 0)
	case cell.Type() != xlsx.CellTypeNumeric || err != nil:
		text := cell.Value
		for _, run := range cell.RichText {
			text += run.Text
		}
		return strings.Join(strings.Fields(text), " ")
	}
	format := strings.ToLower(cell.NumFmt)
	if strings.ContainsAny(format, "ydhms") {
		format = literals().ReplaceAllString(format, "")
	}
	switch clock := strings.ContainsAny(format, "hs"); {
	case strings.ContainsAny(format, "yd") || !clock && strings.Contains(format, "m"):
		return strings.TrimSuffix(xlsx.TimeFromExcelTime(x, from1904).Round(time.Second).Format(time.DateTime), " 00:00:00")
	case clock:
		return time.Duration(math.Round(x*24*3600e3) * 1e6).String() // a sheet counts in days, to the millisecond
	}
	text := parse.Format(x)
	if n, _ := scan(text); n.doubt && !strings.Contains(text, "e") {
		text += "0" // so that 1.234 cannot pass for a thousand
	} else if n.doubt {
		text = strings.Replace(text, "e", "0e", 1)
	}
	return text
}

// uncomputed stands for a formula that was saved without its value.
const uncomputed = "#UNCOMPUTED!"
