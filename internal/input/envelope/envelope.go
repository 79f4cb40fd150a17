// Package envelope is the outside of a checkpoint or a shard, which tells its kind and guards its content.
package envelope

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

// The kinds of file. A result has no envelope, only its format.
const (
	Result     = "result"
	Shard      = "shard"
	Checkpoint = "checkpoint"
)

// MaxBytes limits the files that are read.
const MaxBytes = 2 << 30

// Envelope is the top of a file's JSON.
type Envelope struct {
	Format  int             `json:"format"`
	Kind    string          `json:"kind"`
	SHA256  string          `json:"sha256"` // the Checksum of Content
	Content json.RawMessage `json:"content"`
}

// Checksum is the digest of JSON without its white space.
func Checksum(content []byte) string {
	var compact bytes.Buffer
	_ = json.Compact(&compact, content) // invalid content gets the sum of nothing
	return fmt.Sprintf("%x", sha256.Sum256(compact.Bytes()))
}

// Part is the shard that a file is of. A Count of 0 means the whole run.
type Part struct{ Index, Count int }

var (
	asWritten = lazy.Regexp(`^\{"format":\d+,"kind":"(checkpoint|shard)".*?"shard":(\{.*?\})`)
	reordered = lazy.Regexp(`^\{("format":\d+,)?"(kind|sha256|content)":`)
)

// Peek tells a checkpoint or a shard, even one that is cut short, from its first
// bytes. It reads on only if the keys have been reordered. Other files have no kind.
func Peek(path string) (kind string, part Part) {
	head := head(path)
	if m := asWritten().FindSubmatch(head); m != nil && json.Unmarshal(m[2], &part) == nil {
		return string(m[1]), part
	}
	if !reordered().Match(head) {
		return "", Part{}
	}
	var whole struct {
		Kind    string
		Content struct{ Shard Part }
	}
	text, err := textfile.Read(path, MaxBytes)
	if err != nil || json.Unmarshal(text, &whole) != nil || whole.Kind != Shard && whole.Kind != Checkpoint {
		return "", Part{}
	}
	return whole.Kind, whole.Content.Shard
}

// head is the visible ASCII in a plain file's first bytes, which undoes indenting, a byte-order mark and UTF-16.
func head(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	first := make([]byte, 2048)
	n, _ := file.Read(first)
	return bytes.Map(func(r rune) rune {
		if r <= ' ' || r > '~' {
			return -1
		}
		return r
	}, first[:n])
}
