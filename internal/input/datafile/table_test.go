package datafile

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

func TestEveryWayOfSavingGivesTheSameTable(t *testing.T) {
	digests := map[string]bool{}
	for _, text := range []string{
		"name,rate,means[2]\nlow,1.5,1500\nhigh,2,\n",
		"Scenarios, by rate, size, and name\nYear,2024\n\nName,Rate,means[2]\r\nlow,150%,\"1,500\"\r\nhigh,2.0,\r\n",
		"Rate;\nname;rate;means[2]\nlow;1,5;1.500\nhigh;2;\n",
		",name,rate,means[2]\n0,low,1.5,1500\n1,high,2\n",
	} {
		table, err := Open(save(t, text), "name", "rate", "means")
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		rate, _ := table.Column("RATE")
		x, _ := table.Number(0, rate)
		y, _ := table.Number(0, 2)
		if table.Len() != 2 || len(table.Names) != 3 || table.Text(1, 0) != "high" || table.Text(1, 2) != "" || x != 1.5 || y != 1500 {
			t.Errorf("%q: %+v, %v, %v", text, table, x, y)
		}
		digests[table.Digest] = true
	}
	if len(digests) != 1 {
		t.Error(digests)
	}
}

func TestTablesOfOneColumnOrOfNoNumber(t *testing.T) {
	for text, want := range map[string]string{
		"rate\n1,5\n2,5\n":                 "rate 2,5",
		"Plans\nname;kind\na;put\nb;call":  "name kind b",
		"name\tkind\na, or b\tput\nc\tput": "name kind c",
	} {
		for _, expected := range [][]string{nil, {"rate", "kind"}} {
			table, err := Open(save(t, text), expected...)
			if err != nil || table.Len() != 2 || strings.Join(table.Names, " ")+" "+table.Text(1, 0) != want {
				t.Errorf("%q, %q: %+v, %v", text, expected, table, err)
			}
		}
	}
}

func TestATablesErrorsNameThePlace(t *testing.T) {
	value := save(t, "Title\n,kind,rate\n0,put,\"1,500\"\n")
	table, err := Open(value)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(value[1:], []byte("kind,rate\ncall,\"1,500\"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	errs := map[string]error{"data.csv, line 2, column 2: no": table.Errorf(Header, 0, "no")}
	_, errs[`data.csv, line 3, column 3: "1,500" is ambiguous`] = table.Number(0, 1)
	_, errs[`did you mean "rate"`] = table.Column("rte")
	_, errs["has changed"] = Open(table.Pinned)
	_, errs["it has no header"] = Open(save(t, "1,2\n3,4\n"), "rate")
	_, errs["no row under"] = Open(save(t, "a,b\n"))
	for want, err := range errs {
		if !errors.Is(err, fault.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

// A job is pinned by one who does not know the model, and older jobs hold the digest of the matrix.
func TestAPinOfAnyShapeHolds(t *testing.T) {
	value := save(t, "kind,a,b\nput,1,2\ncall,3,4\n")
	pinned, older := Pin(value), value+pinMark+param.Array{Numbers: []float64{1, 2, 3, 4}, Columns: 2}.Digest()
	for _, reference := range []string{pinned, older} {
		if _, err := Load(reference, matrix); err != nil {
			t.Error(err)
		} else if _, err := Open(reference, "a"); err != nil {
			t.Error(err)
		}
	}
	if err := os.WriteFile(value[1:], []byte("kind,a,b\nput,1,2\nput,3,4\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(pinned, "a"); err == nil || !strings.Contains(err.Error(), "has changed") {
		t.Error(err)
	}
}
