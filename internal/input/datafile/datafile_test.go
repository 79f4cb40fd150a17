package datafile

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

var (
	vector = &param.Parameter{Name: "x", Type: param.Vector}
	matrix = &param.Parameter{Name: "x", Type: param.Matrix}
)

func save(t testing.TB, text string) (value string) {
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return "@" + path
}

func TestEveryWayOfSavingGivesTheSameNumbers(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("hour\tdébit moyen\r\n1\t1.5\r\n2\t-2\r\n3\t1500\r\n")
	const name = ":débit moyen"
	for _, c := range [][2]string{
		{"1.5\n-2\n1500", ""},
		{"1.5,-2,1500\n", ""},
		{"１．５\n-2\n1500\n", ""},
		{"1,5\n-2\n1500\n", ""},
		{"rate\n1,50\n-2,00\n1.500,00\n", ""},
		{"Rates, by hour\n\nrate\n\"1,5\"\n\n-2\n \n1500\n\n", ""},
		{",rate,\n,1.5,\n,,\n,-2,\n,1500,\n", ""},
		{"rate\n150%\n(2)\n\"$1,500.00\"\n", ""},
		{"rate\n15E-1\n−2\n1\u202f500\n", ""},
		{"hour,débit moyen\n1,1.5\n2,-2\n3,1500\n", name},
		{"\uFEFFDe\u0301bit_Moyen ,hour\r1.5,1\r-2,2\r\"1,500\",3\r", name},
		{"sep=;\nhour;d\xe9bit moyen\n1;1,5\n2;-2\n3;1.500\n", name},
		{"Débit moyen;\nYear;2024\n;\nhour; DÉBIT  MOYEN\n1;1,5\n2;-2\n3;1 500\n", name},
		{"tags,débit moyen\na;b,1.5\nc;d,-2\ne;f,1500\n", name},
		{"note,débit moyen\n\"two\nlines\",1.5\n,-2\n,1500\n", name},
		{"débit moyen\n1,5\n-2\n1500\n", name},
		{"name,2023,2024\na,0,1.5\nb,0,-2\nc,0,1500\n", ":2024"},
		{"a,b:c\n0,1.5\n0,-2\n0,1500\n", ":b:c"},
		{wide, name},
		{"1.5\n2-\n1500\n", ""},
		{"\"\"\nrate\n1.5\n-2\n1500\n", ""},
		{"```csv\nhour,débit moyen\n1,1.5\n2,-2\n3,1500\n```\n", name},
		{"town,débit moyen\nN\xeemes,1.5\nPau\x00\x00,-2\nSète,1500\n", name},
	} {
		data, err := Load(save(t, c[0])+c[1], vector)
		if err != nil || !slices.Equal(data.Numbers, []float64{1.5, -2, 1500}) || data.Columns != 0 || data.Notices != nil {
			t.Errorf("%q%s: %v, %v", c[0], c[1], data, err)
		}
	}
}

func TestMatrices(t *testing.T) {
	for text, want := range map[string]string{
		"1,0.5\n0.5,2\n":                "[[1,0.5],[0.5,2]]",
		"Covariance\n1,0\n0,1\n":        "[[1,0],[0,1]]",
		";a;b\na;1;0,5\nb;0,5;2\n":      "[[1,0.5],[0.5,2]]",
		",a,b\n0,1,0.5\n1,0.5,2\n":      "[[1,0.5],[0.5,2]]",
		"a\tb\tc\n1\t2\t3\n\n4\t5\t6\n": "[[1,2,3],[4,5,6]]",
		"a,b,note\n1,2,\n3,4,checked\n": "[[1,2],[3,4]]",
		"1\n2\n":                        "[[1],[2]]",
	} {
		data, err := Load(save(t, text), matrix)
		if got := parse.FormatList(data.Numbers, data.Columns); err != nil || got != want {
			t.Errorf("%q: %s, %v", text, got, err)
		}
	}
}

func TestWhatIsAmbiguousIsRefusedWithItsPlace(t *testing.T) {
	counts := &param.Parameter{Name: "x", Type: param.IntegerVector, Range: "[0, 9]"}
	for _, c := range []struct {
		text, column string
		p            *param.Parameter
		want         string
	}{
		{"x\n2\n1,500\n", "", vector, `data.csv, line 3, column 1: "1,500" is ambiguous, and no other number shows which mark is the decimal one; write it as 1500 or as 1,5000`},
		{"a,x\n1,\"1,500\"\n", ":x", vector, `line 2, column 2: "1,500" is ambiguous`},
		{"a;x\n1;1.500\n", ":x", vector, `line 2, column 2: "1.500" is ambiguous`},
		{"1,500\n", "", vector, `line 1, column 1: "1,500" is ambiguous`},
		{"1,10\n2,20\n", "", vector, `line 1, column 1: "1,10" is ambiguous`},
		{"100 200\n300 400\n", "", vector, `line 1, column 1: "100 200" is ambiguous`},
		{"a,x\n1,2\n2,1,500\n", ":x", vector, "line 3, column 3: the row has more cells"},
		{"a,x\n1,2\n2,\n3,4\n", ":x", vector, "line 3, column 2: the cell is empty"},
		{"x\n1\n\"\"\n3\n", "", vector, "line 3, column 1: the cell is empty"},
		{"\"\"\n1\n3\n", "", vector, "line 1, column 1: the cell is empty"},
		{"1,n/a\n3,n/a\n", "", matrix, `line 1, column 2: "n/a" is not a number`},
		{"1,two,3\n", "", vector, `line 1, column 2: "two" is not a number`},
		{"1\n-2-\n", "", vector, `line 2, column 1: "-2-" is not a number`},
		{"1\n2\x003\n", "", vector, "line 2 is not UTF-8 text"},
		{"1,2\n3\n", "", matrix, "line 2, column 2: the cell is empty"},
		{"a,x\n1,2\n3,4\n", "", vector, "line 1, column 2: there are several columns (a, x); name one"},
		{"1;2\n3;4\n", "", vector, "line 1, column 2: there are several columns; add a first line"},
		{"x\n1,5\n2.5\n", "", vector, `line 3, column 1: "2.5" has another decimal mark than line 2`},
		{"1O\n2\n3\n", "", vector, `line 1, column 1: "1O" is not a number`},
		{"x\n#DIV/0!\n3\n", "", vector, `line 2, column 1: "#DIV/0!" is not a number`},
		{"x\n1\nNaN\n", "", vector, `line 3, column 1: "NaN" is not a number`},
		{"x\n1e999\n", "", vector, "outside the range of a double"},
		{"a,x\n1,2\n2,3\nTotal,5\n", ":x", vector, `line 4, column 1: "Total" seems to mark a sum`},
		{"a,x\n1,2\n\"b,3\nc,4\n", ":x", vector, "line 3, column 1: a quote is never closed"},
		{"rate,Rate \n1,2\n", ":RATE", vector, `line 1, column 2: "Rate" also names column 1`},
		{"hour,rate\n1,2\n", ":rte", vector, `did you mean "rate"`},
		{"1,2\n3,4\n", ":2", vector, "it has no header"},
		{"x\n1\n2.5\n", "", counts, "line 3, column 1: the number is 2.5, but must be a whole number"},
		{"x\n10\n", "", counts, "must be in [0, 9]"},
		{"x\n", "", vector, "it holds no numbers"},
		{"", ":x", vector, "it is empty"},
		{"x\nabout 1.5\n2\n", "", vector, `line 2, column 1: "about 1.5" is not a number`},
		{"a,b,c\n1,2,\n3,4,\n", "", matrix, "line 2, column 3: the cell is empty"},
		{"PK\x03\x04", "", vector, "save the sheet as CSV"},
		{strings.Repeat("1,", param.MaxNumbers) + "1", "", vector, "more than 1048576 numbers"},
	} {
		_, err := Load(save(t, c.text)+c.column, c.p)
		if !errors.Is(err, fault.ErrBadInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.50q%s: %v, want %q", c.text, c.column, err, c.want)
		}
	}
}

func TestAShorterColumnIsNoticed(t *testing.T) {
	data, err := Load(save(t, "a,x\n1,2\n3,\n")+":x", vector)
	if err != nil || !slices.Equal(data.Numbers, []float64{2}) || len(data.Notices) != 1 || !strings.Contains(data.Notices[0], "ends on line 2") {
		t.Error(data, err)
	}
}

func TestAPinFollowsTheNumbersAndNotTheBytes(t *testing.T) {
	value := save(t, "1.5\n2\n")
	pinned := Pin(value)
	if want := value + "#sha256=" + (param.Array{Numbers: []float64{1.5, 2}}).Digest(); pinned != want {
		t.Fatal(pinned, want)
	}
	for text, same := range map[string]bool{"x;\r\n1,5;\r\n2;\r\n": true, "1.5\n3\n": false} {
		if err := os.WriteFile(value[1:], []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		for _, p := range []*param.Parameter{vector, matrix} {
			if data, err := Load(pinned, p); same && data.Pinned != pinned || !same && (err == nil || !strings.Contains(err.Error(), "has changed")) {
				t.Errorf("%q as a %v: %v, %v", text, p.Type, data, err)
			}
		}
	}
}

func FuzzNoTextPanics(f *testing.F) {
	f.Add("t\na;b\n1;2,5\n\"3\";4%\n", "b", false)
	f.Add(",a,b\nx,1,2\n", "", true)
	f.Fuzz(func(t *testing.T, text, column string, isMatrix bool) {
		_, _ = chooseTable(text, []string{column}, options{})
		s, err := choose(text, column, isMatrix, options{skipGaps: len(text)%2 == 0})
		if err != nil {
			return
		}
		numbers, err := s.numbers(func(float64) string { return "" })
		if err == nil && (len(numbers) == 0 || slices.ContainsFunc(numbers, func(x float64) bool { return x-x != 0 })) {
			t.Error(numbers)
		}
	})
}
