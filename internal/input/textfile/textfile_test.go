package textfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

func TestDecodeTakesEveryUnicodeForm(t *testing.T) {
	for _, form := range []encoding.Encoding{
		unicode.UTF8,
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	} {
		for _, want := range []string{"", "a", "# é 𝜇\nn = 1\n"} {
			for _, mark := range []string{"", "\uFEFF"} {
				for _, end := range []string{"\n", "\r\n", "\r"} {
					raw, _ := form.NewEncoder().String(mark + strings.ReplaceAll(want, "\n", end))
					if got, err := Decode([]byte(raw)); string(got) != want || err != nil {
						t.Errorf("%v, %q: got %q, %v", form, raw, got, err)
					}
				}
			}
		}
	}
}

func TestReadRefuses(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{"latin": "a\ncaf\xe9", "large": strings.Repeat("a", 1<<20+1)} {
		if err := Write(filepath.Join(folder, name), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{
		"latin": "line 2 is not UTF-8", "large": "over the limit of 1 MiB", "missing": "no such file", ".": "is a directory",
	} {
		if _, err := Read(filepath.Join(folder, name), 1<<20); !errors.Is(err, fault.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestOnlyACommitChangesAFile(t *testing.T) {
	folder := t.TempDir()
	path, link := filepath.Join(folder, "file"), filepath.Join(folder, "link")
	expect := func(err error, want string) {
		t.Helper()
		got, _ := os.ReadFile(path)
		info, _ := os.Stat(path)
		files, _ := os.ReadDir(folder)
		if err != nil || string(got) != want || info.Mode() != 0o600 || len(files) != 2 {
			t.Fatalf("got %q with mode %v among %v (%v), want %q", got, info.Mode(), files, err, want)
		}
	}
	expect(errors.Join(os.WriteFile(path, []byte("old"), 0o600), os.Symlink(path, link)), "old")
	expect(CheckWritable(path), "old")
	draft, err := Create(path)
	if err != nil {
		t.Fatal(err)
	}
	_, err = draft.Write(make([]byte, 1<<20))
	draft.Discard()
	expect(err, "old")
	expect(Write(link, []byte("new")), "new")
}

func TestUnwritablePathsAreBadInput(t *testing.T) {
	folder := t.TempDir()
	for _, path := range []string{folder, filepath.Join(folder, "missing", "file")} {
		if err := CheckWritable(path); !errors.Is(err, fault.ErrBadInput) || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}
