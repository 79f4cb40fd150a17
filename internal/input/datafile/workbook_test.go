package datafile

import (
	"archive/zip"
	"fmt"
	"strings"
	"testing"
)

// workbook has the sheets Old, which is hidden, Data and Q 1. Its styles are plain, a date, a time, and a rounded percentage.
func workbook(t *testing.T, data string, padding uint64) string {
	const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	parts := map[string]string{
		"xl/sharedStrings.xml": `<sst count="2"><si><t>day</t></si><si><r><t>ra</t></r><r><t>te</t></r></si></sst>`,
		"xl/styles.xml": `<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><numFmts><numFmt numFmtId="164" formatCode="[Red]0%&quot; a day&quot;"/></numFmts>
			<cellXfs count="4"><xf/><xf numFmtId="14"/><xf numFmtId="46"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
	}
	var sheets, targets string
	for i, sheet := range [][3]string{{"Old", "hidden", `<row r="1"><c r="A1"><v>7</v></c></row>`}, {"Data", "visible", data}, {"Q 1", "visible", `<row r="1"><c r="A1"><v>9</v></c></row>`}} {
		sheets += fmt.Sprintf(`<sheet name=%q state=%q sheetId="%d" r:id="rId%[3]d"/>`, sheet[0], sheet[1], i+1)
		targets += fmt.Sprintf(`<Relationship Id="rId%d" Target="worksheets/sheet%[1]d.xml" Type="%s/worksheet"/>`, i+1, relations)
		parts[fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)] = `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><dimension ref="A1:A2"/><sheetData>` + sheet[2] + `</sheetData></worksheet>`
	}
	parts["xl/workbook.xml"] = `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="` + relations + `"><sheets>` + sheets + `</sheets></workbook>`
	parts["xl/_rels/workbook.xml.rels"] = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` + targets + `</Relationships>`
	var packed strings.Builder
	archive := zip.NewWriter(&packed)
	for name, text := range parts {
		part, _ := archive.Create(name)
		fmt.Fprint(part, text)
	}
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "padding", UncompressedSize64: padding}); err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestWorkbooks(t *testing.T) {
	text := func(place, text string) string {
		return fmt.Sprintf(`<c r=%q t="inlineStr"><is><t>%s</t></is></c>`, place, text)
	}
	rows := `<row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c>` + text("D2", "talk") + text("E2", "typed") + text("F2", "sum") + `</row>
		<row r="3"><c r="B3" s="1"><v>45292</v></c><c r="C3" s="3"><v>1.234</v></c><c r="D3" s="2"><v>1.5046296296296296E-3</v></c>` + text("E3", "1,500") + `<c r="F3"><f>C3</f></c></row>
		<row r="4"><c r="B4" s="1"><v>45293</v></c><c r="C4"><f>1/3</f><v>0.33333333333333331</v></c><c r="D4" s="2"><v>1.25</v></c><c r="E4"><v>2.5</v></c></row>`
	book := workbook(t, rows, 0)
	for _, want := range []reading{
		{":rate", vector, "[1.234,0.3333333333333333]", ""},
		{":talk#unit=s", vector, "[130,108000]", ""},
		{":talk", vector, "", "add #unit=s"},
		{":day", vector, "", `line 3, column 2: "2024-01-01" is a date`},
		{":typed", vector, "", `"1,500" is ambiguous`},
		{":typed#decimal=point", vector, "[1500,2.5]", ""},
		{":sum", vector, "", "saved without its value"},
		{":cost", vector, "", `#sheet=NAME chooses among ["Old" "Data" "Q 1"]`},
		{"#sheet=q1", vector, "[9]", ""},
		{"#sheet=Dat", vector, "", `did you mean "Data"`},
	} {
		want.check(t, book)
	}
	if table, err := Open(save(t, book)); err != nil || table.Len() != 2 || table.Text(1, 0) != "2024-01-02" {
		t.Error(table, err)
	}
	for want, book := range map[string]string{
		"over the limit of 128 MiB": workbook(t, rows, maxBytes),
		"is damaged":                workbook(t, rows[:len(rows)-20], 0),
		`"Data" is empty`:           workbook(t, "", 0),
	} {
		reading{":rate", vector, "", want}.check(t, book)
	}
}
