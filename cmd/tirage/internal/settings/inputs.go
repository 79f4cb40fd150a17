package settings

import (
	"errors"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// fileOf is the reference to a data file, which a study gives from its own folder.
func (d *Draft) fileOf(text string) string {
	return datafile.Beside(d.folder, "@"+strings.TrimPrefix(strings.TrimSpace(text), "@"))
}

func scenarios() Setting {
	return Setting{
		Name: "scenarios", Usage: "run each row of `FILE`, whose columns name parameters or elements; a column name labels the rows",
		Set: func(d *Draft, text string) error {
			if strings.TrimSpace(text) == "" || d.Scenarios != "" {
				return errors.New("give it one file")
			}
			d.Scenarios = d.fileOf(text)
			return nil
		},
		Get: func(e framework.Experiment) string { return e.Scenarios },
	}
}

// nextInput is a comma that starts another input, and does not lie among a law's arguments or values.
var nextInput = lazy.Regexp(`,\s*(@|[^,=()@]+=)`)

func uncertain() Setting {
	return Setting{
		Name: "uncertain", Usage: "draw an `INPUT`: NAME=LAW(A,B) as in rate=uniform(0.9,1.1), NAME=A,B,C for equally likely values, or @FILE for rows",
		Set: func(d *Draft, text string) error {
			for text != "" {
				item, rest := text, ""
				if at := nextInput().FindStringIndex(text); at != nil {
					item, rest = text[:at[0]], text[at[0]+1:]
				}
				if item = strings.TrimSpace(item); datafile.IsReference(item) {
					item = d.fileOf(item)
				}
				d.Uncertain, text = append(d.Uncertain, item), rest
			}
			return nil
		},
		Get: func(e framework.Experiment) string { return strings.Join(e.Uncertain, ",") },
	}
}
