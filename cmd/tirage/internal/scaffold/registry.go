package scaffold

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/input/tomlfile"
)

// Registry is the file in which new models are listed.
const Registry = "models.toml"

// withEntry returns a registry's bytes, unchanged, and then an entry in the
// same encoding and with the same line ends.
func withEntry(path, entry string) ([]byte, error) {
	raw, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fault.Input(err)
	}
	old, err := textfile.Decode(raw)
	if err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	addition := entry
	if len(old) > 0 {
		addition = "\n" + addition
		if !bytes.HasSuffix(old, []byte("\n")) {
			addition = "\n" + addition
		}
	}
	want := string(old) + addition
	if _, err := tomlfile.Parse(path, want); err == nil {
		// The file's encoding is the one in which the whole reads back.
		for _, e := range []encoding.Encoding{
			unicode.UTF8,
			unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
			utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
		} {
			joined := slices.Concat(raw, encode(e, strings.ReplaceAll(addition, "\n", lineEnd(raw, e))))
			if got, err := textfile.Decode(joined); err == nil && string(got) == want {
				return joined, nil
			}
		}
	}
	header, _, _ := strings.Cut(entry, "\n")
	return nil, fault.Inputf("%s cannot take a table %s at its end; give each model there a header of its own, or choose another name", path, header)
}

// encode cannot fail, since the text is ASCII.
func encode(e encoding.Encoding, text string) []byte {
	encoded, _ := e.NewEncoder().Bytes([]byte(text))
	return encoded
}

func lineEnd(raw []byte, e encoding.Encoding) string {
	for _, end := range []string{"\r\n", "\n", "\r"} {
		if bytes.Contains(raw, encode(e, end)) {
			return end
		}
	}
	return "\n"
}

// lock keeps two commands in one folder from dropping each other's entries. It
// is best effort: some file systems have no locks.
func lock(folder string) (unlock func()) {
	file, err := os.Open(folder)
	if err != nil {
		return func() {}
	}
	for errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_EX), unix.EINTR) {
	}
	return func() { _ = file.Close() }
}
