package api

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"slices"

	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/system/version"
)

// ResultFormat is the version of the results that docs/formats.md describes.
const ResultFormat = 1

// NewResults has no experiments yet.
func NewResults() *Results { return &Results{Format: ResultFormat, Version: version.Tirage} }

// MakePart turns results into those of a shard, whose file another function writes.
func MakePart(r *Results, shard Shard, write func(path string) error) {
	r.Shard, r.writePart = &shard, write
}

// WriteFile stores results, or for a shard what Host.Merge needs. An older
// file is replaced only by a whole new one.
func (r *Results) WriteFile(path string) error {
	if r.writePart != nil {
		return r.writePart(path)
	}
	draft, err := textfile.Create(path)
	if err != nil {
		return err
	}
	defer draft.Discard()
	if err := r.WriteJSON(draft); err != nil && draft.Flush() == nil { // else Commit tells why it cannot be written
		return err
	}
	return draft.Commit()
}

// WriteJSON writes what `--json` prints, one configuration at a time, so that the text is never all in memory.
func (r *Results) WriteJSON(w io.Writer) error {
	const (
		step   = "  "
		indent = step + step + step // of an experiment's keys
		list   = "\n" + indent + `"configs": [`
	)
	outline := *r
	outline.Experiments = slices.Clone(r.Experiments)
	for i := range outline.Experiments {
		outline.Experiments[i].Configs = []Config{}
	}
	rest, err := json.MarshalIndent(&outline, "", step)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // which keeps its first error
	for i := range r.Experiments {
		// JSON's strings hold no line breaks, so only the key itself can match.
		before, after, _ := bytes.Cut(rest, []byte(list))
		out.Write(before)
		out.WriteString(list)
		e := &r.Experiments[i]
		for index := range e.Configs {
			text, err := json.MarshalIndent(e.Config(index), indent+step, step)
			if err != nil {
				return err
			}
			out.WriteString("\n" + indent + step)
			if _, err := out.Write(text); err != nil {
				return err
			}
			if index < len(e.Configs)-1 {
				out.WriteString(",")
			} else {
				out.WriteString("\n" + indent)
			}
		}
		rest = after
	}
	out.Write(append(rest, '\n'))
	return out.Flush()
}
