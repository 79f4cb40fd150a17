package datafile

import (
	"errors"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// reading is what a file gives: its numbers, and a part of the notices. With no numbers, says is a part of the error.
type reading struct {
	suffix  string
	p       *param.Parameter
	numbers string
	says    string
}

func (want reading) check(t *testing.T, text string) {
	t.Helper()
	data, err := Load(save(t, text)+want.suffix, want.p)
	said := strings.Join(data.Notices, "\n")
	if errors.Is(err, fault.ErrBadInput) {
		said = err.Error()
	}
	if got := parse.FormatList(data.Numbers, data.Columns); (err == nil) != (want.numbers != "") || err == nil && got != want.numbers ||
		!strings.Contains(said, want.says) || want.says == "" && said != "" {
		t.Errorf("%.200q%s: %s, %q; want %s, %q", text, want.suffix, got, said, want.numbers, want.says)
	}
}

func checkAll(t *testing.T, files map[string][]reading) {
	t.Helper()
	for text, readings := range files {
		for _, want := range readings {
			want.check(t, text)
			want.check(t, strings.ReplaceAll(text, "\n", "\r\n"))
		}
	}
}

func TestDatesAndIndexesBesideTheData(t *testing.T) {
	checkAll(t, map[string][]reading{
		"Date,A,B\n202401,1.5,-0.5\n202402,0.25,2\n": {
			{"", matrix, "[[1.5,-0.5],[0.25,2]]", "holds dates"},
			{"#labels=0", matrix, "[[202401,1.5,-0.5],[202402,0.25,2]]", ""},
			{":date", vector, "[202401,202402]", ""},
			{"#labels=3", matrix, "", "leaves no column"},
		},
		"Trade date;A\n20240131;1,5\n20240130;2\n":    {{"", vector, "[1.5,2]", "holds dates"}},
		"DATE,RATE\n2024-01-12,3.9\n2024-01-16,4\n":   {{"", vector, "[3.9,4]", ""}},
		"a,when,b\n1,31.01.2024,2\n3,01.02.2024,4\n":  {{"", matrix, "[[1,2],[3,4]]", "column 2 is left out"}},
		"202401,1.5\n202402,2\n":                      {{"", matrix, "[[202401,1.5],[202402,2]]", "add #labels=1"}},
		"Unnamed: 0,a\n0,5\n1,7\n":                    {{"", matrix, "[[0,5],[1,7]]", "add #labels=1"}},
		"land,year,a\nFR,2020,5\nFR,2021,7\n":         {{"", matrix, "[[2020,5],[2021,7]]", "add #labels=2"}, {"#labels=2", matrix, "[[5],[7]]", ""}},
		"cost,size\n202401,1\n5,2\n":                  {{"", matrix, "[[202401,1],[5,2]]", ""}},
		"month,sales\n2024-01,5\n2024-02,7\nTotal,12": {{":sales", vector, "", "#lines=..3"}, {":sales#lines=..3", vector, "[5,7]", ""}},
	})
}

func TestHeadersOfNumbersOrOfSeveralRows(t *testing.T) {
	checkAll(t, map[string][]reading{
		"0,1\n1.0,0.3\n0.3,1.0\n": {
			{"", matrix, "[[0,1],[1,0.3],[0.3,1]]", "add #header=1"},
			{"#header=1", matrix, "[[1,0.3],[0.3,1]]", ""},
			{"#header=none", matrix, "[[0,1],[1,0.3],[0.3,1]]", ""},
			{":1#header=1", vector, "[0.3,1]", ""},
			{"#header=1:1", vector, "[0.3,1]", ""},
			{"#header=9", matrix, "", "line 9"},
		},
		"0\n4.5\n5.5\n":                          {{"", vector, "[0,4.5,5.5]", "add #header=1"}, {"#header=1", vector, "[4.5,5.5]", ""}},
		"0\n1\n2\n":                              {{"", vector, "[0,1,2]", ""}},
		"x\n0\n4.5\n":                            {{"", vector, "[0,4.5]", ""}},
		",0\n0,4.5\n1,5.5\n":                     {{"", vector, "[4.5,5.5]", ""}},
		"land,2023,2024\nFR,1,2\nDE,3,4\n":       {{"", matrix, "[[2023,2024],[1,2],[3,4]]", "add #header=1"}, {"#header=1", matrix, "[[1,2],[3,4]]", ""}},
		",0,1\n0,1.0,0.3\n1,0.3,1.0\n":           {{"", matrix, "[[1,0.3],[0.3,1]]", ""}, {":1", vector, "[0.3,1]", ""}},
		"Title\nAge,0,1\n30,0.1,0.2\n31,0.3,1\n": {{"", matrix, "[[0.1,0.2],[0.3,1]]", "taken for labels"}},
		"T,0.9,1.1\n0.5,20,21\n1,22,23\n":        {{"", matrix, "[[20,21],[22,23]]", "taken for labels"}},
		"n/a,1,2\n3,4,5\n6,7,8\n":                {{"", matrix, "", "line 1, column 1"}},
		"Price,Close,Low\nTicker,7203.T,7203.T\nDate,,\n2024-03-01,10.5,10\n2024-03-04,11.5,11\n": {
			{":Close", vector, "[10.5,11.5]", "go on to line 3"},
			{":Clos", vector, "", `did you mean "Close"`},
			{"", matrix, "[[10.5,10],[11.5,11]]", ""},
		},
		"P,Close,Close\nT,A,B\n2024-03-01,1,2\n2024-03-04,3,4\n": {{":Close", vector, "", "#column=3"}, {"#column=3", vector, "[2,4]", ""}},
		"wait\n(min)\n1\n2\n":          {{":wait", vector, "[1,2]", "go on to line 2"}},
		"name,x\nann,pending\nbob,2\n": {{":x", vector, "", `"pending" is not a number`}},
	})
}

func TestMissingValues(t *testing.T) {
	checkAll(t, map[string][]reading{
		"Returns\nMissing data are indicated by -99.99 or -999.\n\n,A,B\n202401,-99.99,1\n202402,2,3\n202403,-999,4\n": {
			{":A", vector, "", "line 5, column 2: -99.99 marks a missing value, as line 2 says"},
			{"", matrix, "", "marks a missing value"},
			{":B", vector, "[1,3,4]", ""},
			{":A#gaps=skip", vector, "[2]", "2 of 3 rows"},
			{":A#header=4#gaps=skip", vector, "[2]", "2 of 3 rows"},
			{":A#missing=none", vector, "[-99.99,2,-999]", ""},
		},
		"day,x\n1,5\n2,9999\n\nMissing: 9999 (no reading)\n": {{":x", vector, "", "as line 5 says"}},
		"Missing days of 2020 were filled in\nx\n2020\n5\n":  {{":x", vector, "[2020,5]", ""}},
		"x\n5\n-999\n7\n": {
			{"", vector, "[5,-999,7]", "#missing=-999#gaps=skip"},
			{"#missing=-999", vector, "", "marks a missing value"},
			{"#missing=-999#gaps=skip", vector, "[5,7]", "the first on line 3"},
		},
		"x\n800\n999\n": {{"", vector, "[800,999]", ""}},
		"DATE,RATE\n2024-01-01,.\n2024-01-12,3.9\n2024-01-15,\n2024-01-16,4.1\n": {
			{":RATE", vector, "", "add #gaps=skip"},
			{"", matrix, "", "line 2, column 2"},
			{":RATE#gaps=skip", vector, "[3.9,4.1]", "2 of 4 rows"},
			{"#gaps=skip", matrix, "[[3.9],[4.1]]", "2 of 4 rows"},
		},
		"x\nNA\n1,5\nNA\n2,5\n": {{"#gaps=skip", vector, "[1.5,2.5]", "2 of 4 rows"}},
		"1,NA,3\n":              {{"#gaps=skip", vector, "[1,3]", "1 of 3"}},
		"x\n1\nshut\n1O\n":      {{"#gaps=skip", vector, "", "#missing=shut"}, {"#missing=shut#gaps=skip", vector, "", `"1O" is not a number`}},
		"a,x\n1,NA\n":           {{":x#gaps=skip", vector, "", "none is left"}, {":x#gap=skip", vector, "", `did you mean "gaps"`}, {":x#gaps=0", vector, "", "give skip"}},
	})
}

func TestColumnsAlignedBySpaces(t *testing.T) {
	checkAll(t, map[string][]reading{
		"Somewhere, Death rates,\tLast modified: 1 Jan 2020\n\n  Year   Age   Male\n  2000     0   0.005\n  2000   110+  0.002\n": {
			{":Male", vector, "[0.005,0.002]", ""},
			{":Mal", vector, "", `did you mean "Male"`},
			{"#labels=2", matrix, "[[0.005],[0.002]]", ""},
		},
		"# a b\n1.5e+00 2.0e+00\n3.0e+00 4.0e+00\n": {{"", matrix, "[[1.5,2],[3,4]]", ""}, {":b", vector, "[2,4]", ""}},
		"a,b\n2,1 500\n":                 {{"", matrix, "[[2,1500]]", ""}},
		"Sales 2024\na\tb\n1,5\t1 500\n": {{":b", vector, "[1500]", ""}},
		"a  b\n1  2 500\n2  3 500\n":     {{":b", vector, "", "is ambiguous"}, {":b#decimal=comma", vector, "[2500,3500]", ""}},
		"1.5 2 3\n":                      {{"", vector, "[1.5,2,3]", ""}},
		"Town      Death rate\n------  ---\nNew York  0,5\nPau       0,25\nAgen      1\n": {{":death rate", vector, "[0.5,0.25,1]", ""}},
		"\"a\" \"b\"\n\"1\" 5 6\n\"2\" 7 8\n":                                             {{":a", vector, "[5,7]", ""}},
		"a  b  c\n1  2  3\n4     6\n7  8  9\n":                                            {{":b", vector, "", "line 3"}},
		"a  b  c\n1  2  3\n7  8  9\n4     6\n":                                            {{":b", vector, "", "line 4"}},
		"100 200\n300 400\n":                                                              {{"", matrix, "", "#separator=space"}, {"#separator=space", matrix, "[[100,200],[300,400]]", ""}, {"#decimal=comma", vector, "[100200,300400]", ""}},
		"net sales\n1 500\n2 300\n":                                                       {{":sales", vector, "", "unknown column"}},
		"name,x\nItem 1,5\nItem 2,6\n":                                                    {{"", matrix, "[[5],[6]]", ""}},
		"x\n5 kg\n6 kg\n":                                                                 {{"", vector, "", "line 2"}},
		"1,5\n2,5\n":                                                                      {{"#decimal=comma", vector, "[1.5,2.5]", ""}, {"#column=2", vector, "[5,5]", ""}},
	})
}

func TestWhatComesBelowATable(t *testing.T) {
	checkAll(t, map[string][]reading{
		"Monthly\n\n,Mkt,RF\n202401,  1.5,  0.4\n202402,  2.5,  0.4\n\n Annual\n,Mkt,RF\n  2024,  4.0,  0.8\n\nCopyright 2024 someone\n": {
			{":Mkt", vector, "[1.5,2.5]", "second table starts on line 7, and is left out; add #header=8"},
			{"", matrix, "[[1.5,0.4],[2.5,0.4]]", "second table"},
			{":Mkt#header=8", vector, "[4]", "from line 11 on"},
			{":Mkt#lines=5..5", vector, "[2.5]", ""},
		},
		"a,b\n1,2\n,\nc,d\n3,4\n":       {{":b", vector, "[2]", "second table"}, {":d", vector, "[4]", ""}},
		"a,b\n1,2\na,b\n3,4\n":          {{":b", vector, "", "second table"}},
		"a,b\n1,2\nYearly sums\n3,4\n":  {{":b", vector, "", "#lines=..2"}},
		"x\n1\n\ntwo\n3\n":              {{"", vector, "", `"two" is not a number`}},
		"n,x\nann,1\n\nbob,\ncy,3\n":    {{":x", vector, "", "the cell is empty"}},
		"n,x\nann,1\n\nbob,two\ncy,3\n": {{":x", vector, "", `"two" is not a number`}},
	})
}

func TestDurations(t *testing.T) {
	checkAll(t, map[string][]reading{
		"Day,Talk\n1,0:02:10\n2,0:01:50\n":                        {{":Talk", vector, "", "add #unit=s"}, {":Talk#unit=s", vector, "[130,110]", ""}, {":Talk#unit=week", vector, "", "give ms"}},
		"Talk\n1 days 01:00:00\n0:00:01.5\n1h30m\n2 min\nPT30S\n": {{"", vector, "", "add #unit=s"}, {"#unit=min", vector, "[1500,0.025,90,2,0.5]", ""}},
		"2:30\n": {{"#unit=s", vector, "", "#clock=minutes"}, {"#unit=s#clock=minutes", vector, "[150]", ""}, {"#unit=h#clock=hours", vector, "[2.5]", ""}},
	})
}

func TestTablesTakeTheSameForms(t *testing.T) {
	for _, c := range [][2]string{
		{"day,x\n2024-01-01,90\n2024-01-02,120\n\nYearly\nday,x\n2024,5\n", ""},
		{"day,x\nTicker,XYZ\nDate,\n2024-01-01,90\n2024-01-02,120\n", ""},
		{"Rates, 1 Jan 2020\n\n  day    x\n  Mon   90\n  Tue  120\n", ""},
		{"Missing = -99\nday,x,note\na,90,\nb,-99,\nc,NA,\nd,120,\n", "#gaps=skip"},
		{"day;x\na;0:01:30\nb;0:02:00\n", "#unit=s"},
	} {
		table, err := Open(save(t, c[0])+c[1], "day", "x")
		if err != nil {
			t.Errorf("%q: %v", c, err)
			continue
		}
		x, _ := table.Number(0, 1)
		y, _ := table.Number(table.Len()-1, 1)
		if table.Len() != 2 || x != 90 || y != 120 {
			t.Errorf("%q: %d rows, %v, %v", c, table.Len(), x, y)
		}
	}
}
