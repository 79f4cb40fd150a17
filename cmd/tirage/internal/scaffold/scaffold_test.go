package scaffold

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

func add(folder, name string) error {
	m, err := KernelOnly(name)
	if err != nil {
		return err
	}
	return m.Write(folder)
}

func withRegistry(t *testing.T, raw []byte) (folder string, read func() []byte) {
	folder = t.TempDir()
	path := filepath.Join(folder, Registry)
	if err := os.WriteFile(path, raw, 0o666); err != nil {
		t.Fatal(err)
	}
	return folder, func() []byte {
		raw, _ := os.ReadFile(path)
		return raw
	}
}

func TestTheRegistryKeepsItsBytesAndItsForm(t *testing.T) {
	const old, entry = "# café 😀\n[models.a]\ncommand = 'a' # mine", "\n\n[models.b]\ndeclaration = \"b/b.toml\"\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			for _, last := range []string{"", "\n"} {
				folder, read := withRegistry(t, encode(e, strings.ReplaceAll(old+last, "\n", end)))
				err := add(folder, "b")
				if want := encode(e, strings.ReplaceAll(old+entry, "\n", end)); err != nil || !bytes.Equal(read(), want) {
					t.Errorf("%v, %q, %q: %v\n got %q\nwant %q", e, end, last, err, read(), want)
				}
			}
		}
	}
}

func TestARegistryThatCannotTakeTheEntryIsLeftAlone(t *testing.T) {
	const old = "[models.b]\ncommand = 'b'\n"
	folder, read := withRegistry(t, []byte(old))
	err := add(folder, "b")
	if entries, _ := os.ReadDir(folder); !errors.Is(err, fault.ErrBadInput) || string(read()) != old || len(entries) != 1 {
		t.Errorf("%v, %q, %v", err, read(), entries)
	}
}

func TestModelsAddedAtOnceAreAllListed(t *testing.T) {
	folder, read := withRegistry(t, nil)
	var all sync.WaitGroup
	for i := range 8 {
		all.Go(func() {
			if err := add(folder, fmt.Sprint("m", i)); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	if bytes.Count(read(), []byte("[models.")) != 8 {
		t.Errorf("%s", read())
	}
}

func TestAPluginNamesItsCheckout(t *testing.T) {
	checkout := filepath.Join(t.TempDir(), "my source")
	if err := errors.Join(os.Mkdir(checkout, 0o777), os.WriteFile(checkout+"/go.sum", []byte("sums\n"), 0o666), os.WriteFile(checkout+"/go.mod",
		[]byte("module github.com/tirage-sim/tirage\r\ngo 1.99\r\nrequire a.b/c v1.0.0\r\nrequire (\r\n\td.e/f v0.1.0 // indirect\r\n)\r\n"), 0o666)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(checkout)
	m, err := InGo("m", ".")
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, file := range m.Files {
		files[file.Name] = string(file.text)
	}
	for _, want := range []string{"go 1.99\n", `=> "` + checkout + `"`, "a.b/c v1.0.0 // indirect", "d.e/f v0.1.0 // indirect"} {
		if !strings.Contains(files["go.mod"], want) {
			t.Errorf("no %q in:\n%s", want, files["go.mod"])
		}
	}
	for _, name := range []string{"model.go", "model_test.go"} {
		if formatted, err := format.Source([]byte(files[name])); err != nil || string(formatted) != files[name] || len(formatted) == 0 {
			t.Errorf("gofmt would change %s (%v)", name, err)
		}
	}
}
