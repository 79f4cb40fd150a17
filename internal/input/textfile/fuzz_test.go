package textfile

import (
	"bytes"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Whatever Decode takes is clean text, which reads the same when it is saved another way.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"n = 1\r\n", "\xff\xfea\x00\r\x00", "\x00\x00\xfe\xff\x00\x00\x00a", "\xef\xbb\xbfé", "caf\xe9", "\xfe\xff\xd8"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := Decode(raw)
		if err != nil {
			return
		}
		if !utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00") || bytes.HasPrefix(text, []byte("\uFEFF")) {
			t.Fatalf("got %q", text)
		}
		for _, form := range []encoding.Encoding{
			unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
			utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		} {
			saved, _ := form.NewEncoder().Bytes(bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n")))
			if again, err := Decode(saved); err != nil || !bytes.Equal(again, text) {
				t.Errorf("%q saved as %v gives %q, %v", text, form, again, err)
			}
		}
	})
}
