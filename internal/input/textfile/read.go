// Package textfile reads users' text files however they were saved, and
// replaces files without ever leaving half of one.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Read returns a file of at most limit bytes as UTF-8 with \n line ends.
func Read(path string, limit int64) ([]byte, error) {
	raw, err := ReadBytes(path, limit, "")
	if err != nil {
		return nil, fault.Inputf("cannot read %s: %w", path, err)
	}
	text, err := Decode(raw)
	if err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	return text, nil
}

// ReadBytes returns a file of at most limit bytes as it is. Its errors leave
// the path out, and that of a larger file ends with advice.
func ReadBytes(path string, limit int64, advice string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, withoutPath(err)
	}
	defer file.Close()
	tooLarge := fmt.Errorf("it is over the limit of %d MiB%s", limit>>20, advice)
	if info, err := file.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge
	}
	raw, err := io.ReadAll(io.LimitReader(file, limit+1))
	if int64(len(raw)) > limit {
		return nil, tooLarge
	}
	return raw, withoutPath(err)
}

// Decode takes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
func Decode(raw []byte) ([]byte, error) {
	if wide := wideEncoding(raw); wide != nil {
		var err error
		if raw, err = wide.NewDecoder().Bytes(raw); err != nil {
			return nil, err
		}
	}
	text := bytes.TrimLeft(raw, "\uFEFF")
	if bytes.IndexByte(text, '\r') >= 0 {
		text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	number := 0
	for line := range bytes.Lines(text) {
		number++
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, fmt.Errorf("line %d is not UTF-8 text; save the file as UTF-8 or UTF-16", number)
		}
	}
	return text, nil
}

// wideEncoding goes by the mark, or by the zero bytes of a first character in ASCII.
func wideEncoding(raw []byte) encoding.Encoding {
	switch {
	case len(raw) < 2:
	case len(raw) >= 4 && raw[0] != 0 && raw[2] == 0 && raw[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case len(raw) >= 4 && raw[0] == 0 && raw[1] == 0 && raw[3] != 0:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case raw[0] == 0xFF && raw[1] == 0xFE, raw[0] != 0 && raw[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case raw[0] == 0xFE && raw[1] == 0xFF, raw[0] == 0 && raw[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// withoutPath drops the name from a system error, since it may be that of a temporary file.
func withoutPath(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}
