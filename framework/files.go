package framework

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/internal/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

// The versions of the files that docs/formats.md describes.
const (
	resultFormat = 1
	savedFormat  = 1
)

// WriteFile stores results, or for a shard what [Host.Merge] needs. An older
// file is replaced only by a whole new one.
func (r *Results) WriteFile(path string) error {
	if r.part != nil {
		return r.part.write(path, envelope.Shard)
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

// ReadResults opens a result file, or saved `--json` output.
func ReadResults(path string) (*Results, error) {
	text, _, err := readFile(path, envelope.Result, resultFormat)
	if err != nil {
		return nil, err
	}
	r := new(Results)
	if err = json.Unmarshal(text, r); err == nil {
		err = r.check()
	}
	if err != nil {
		return nil, damaged(path, err)
	}
	return r, nil
}

// check makes sure that the parts of results refer to each other, so that readers need not.
func (r *Results) check() error {
	if len(r.Experiments) == 0 {
		return errors.New("it has no experiments")
	}
	for _, e := range r.Experiments {
		indexes := []int{}
		if len(e.Configs) > 0 {
			indexes = append(indexes, e.BaselineIndex)
		}
		if e.Selection != nil {
			indexes = append(append(indexes, e.Selection.Best), e.Selection.Set...)
		}
		if e.Nearest != nil {
			indexes = append(indexes, *e.Nearest)
		}
		if e.Search != nil {
			indexes = append(indexes, 0)
		}
		if slices.ContainsFunc(indexes, func(i int) bool { return i < 0 || i >= len(e.Configs) }) {
			return errors.New("it refers to a configuration that it does not have")
		}
		if h := e.Histogram; h != nil && (len(h.Counts) == 0 || len(h.Counts) > 1000 || h.Min > h.Max || slices.Min(h.Counts) < 0) {
			return errors.New("its histogram is invalid")
		}
	}
	return nil
}

func damaged(path string, cause error) error {
	return fault.Inputf("%s is damaged: %w; restore it, or move it away and run again", path, cause)
}

// readFile reads a file of the wanted kind, up to a version.
func readFile(path, kind string, newest int) (text []byte, e envelope.Envelope, err error) {
	if text, err = textfile.Read(path, envelope.MaxBytes); err != nil {
		return nil, e, err
	}
	e.Kind = envelope.Result
	if err := json.Unmarshal(text, &e); err != nil {
		return nil, e, damaged(path, fmt.Errorf("it is cut short or no Tirage %s (%w)", kind, err))
	}
	mends := map[string]string{
		envelope.Result:     "it is a whole run's, for `tirage show`, `report` and `replay`",
		envelope.Shard:      "`tirage merge` joins it with the run's other shards",
		envelope.Checkpoint: "repeat its command with --checkpoint to finish the run",
	}
	switch mend, known := mends[e.Kind]; {
	case e.Format > newest:
		err = fault.Inputf("%s has format %d, and this Tirage reads up to %d; upgrade Tirage", path, e.Format, newest)
	case e.Format < 1 || !known:
		err = damaged(path, fmt.Errorf("it is no Tirage %s", kind))
	case e.Kind != kind:
		err = fault.Inputf("%s is a %s, not a %s: %s", path, e.Kind, kind, mend)
	}
	return text, e, err
}
