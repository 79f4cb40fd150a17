package datafile

import (
	"bytes"
	"fmt"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/tirage-sim/tirage/internal/input/textfile"
)

const maxBytes = 128 << 20

// readText also takes Windows-1252, the encoding of Excel's plain "CSV". A wrong
// guess can only spoil a name, since all such code pages agree on digits.
func readText(path string) (string, error) {
	raw, err := textfile.ReadBytes(path, maxBytes, "; save only the columns that you need")
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w", path, err)
	}
	if bytes.HasPrefix(raw, []byte("PK\x03\x04")) || bytes.HasPrefix(raw, []byte("\xD0\xCF\x11\xE0")) {
		return "", fmt.Errorf("%s is a workbook or an archive; save the sheet as CSV", path)
	}
	text, err := textfile.Decode(raw)
	if err != nil && bytes.IndexByte(raw, 0) < 0 {
		if raw, err = charmap.Windows1252.NewDecoder().Bytes(raw); err == nil {
			text, err = textfile.Decode(raw)
		}
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return strings.TrimRight(string(text), "\x1a"), nil // DOS's end of file
}
