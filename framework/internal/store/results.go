package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

// ReadResults opens a result file, or saved `--json` output.
func ReadResults(path string) (*api.Results, error) {
	text, _, err := readFile(path, envelope.Result, api.ResultFormat)
	if err != nil {
		return nil, err
	}
	r := new(api.Results)
	if err = json.Unmarshal(text, r); err == nil {
		err = check(r)
	}
	if err != nil {
		return nil, Damaged(path, err)
	}
	return r, nil
}

// check makes sure that the parts of results refer to each other, so that readers need not.
func check(r *api.Results) error {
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
		indexes = append(indexes, e.Front...)
		if c := e.Calibration; c != nil && (e.Selection == nil || len(c.Squares) != len(e.Configs) || len(c.Residuals) == 0) {
			return errors.New("its calibration does not fit its configurations")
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

// Damaged is the error for a file that cannot be used.
func Damaged(path string, cause error) error {
	return fault.Inputf("%s is damaged: %w; restore it, or move it away and run again", path, cause)
}

// readFile reads a file of the wanted kind, up to a version.
func readFile(path, kind string, newest int) (text []byte, e envelope.Envelope, err error) {
	if text, err = textfile.Read(path, envelope.MaxBytes); err != nil {
		return nil, e, err
	}
	e.Kind = envelope.Result
	if err := json.Unmarshal(text, &e); err != nil {
		return nil, e, Damaged(path, fmt.Errorf("it is cut short or no Tirage %s (%w)", kind, err))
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
		err = Damaged(path, fmt.Errorf("it is no Tirage %s", kind))
	case e.Kind != kind:
		err = fault.Inputf("%s is a %s, not a %s: %s", path, e.Kind, kind, mend)
	}
	return text, e, err
}
