package settings

import (
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// Param reads NAME=VALUE.
func Param(text string) (framework.Param, error) {
	name, values, err := parse.Setting(text)
	return framework.Param{Name: name, Values: values}, err
}

// Flag is the setting's name on the command line.
func (s Setting) Flag() string {
	if len(s.Name) == 1 {
		return "-" + s.Name
	}
	return "--" + s.Name
}

// Arguments are those of `tirage run` for an experiment.
func Arguments(e framework.Experiment) []string {
	args := []string{e.Model}
	for _, p := range e.Params {
		args = append(args, "-p", p.Name+"="+p.Values)
	}
	for _, s := range All() {
		if value := s.Get(e); value != "" && s.Switch {
			args = append(args, s.Flag())
		} else if value != "" {
			args = append(args, s.Flag(), value)
		}
	}
	return args
}

// Command is a shell command that repeats a result.
func Command(r *framework.Result) string {
	e := r.Definition()
	if e.Maximize+e.Minimize != "" || len(r.Quantities) > 0 && e.Estimate == r.Quantities[0].Name {
		e.Estimate = "" // implied
	}
	command := "run"
	if e.Vary != nil {
		command = "optimize"
	} else if e.Uncertain != nil {
		command = "explore"
	}
	words := append([]string{"tirage", command}, Arguments(e)...)
	if r.Registry != "" {
		words = append(words, "--registry", r.Registry)
	}
	return ShellWords(words...)
}

var plainWord = lazy.Regexp(`^[A-Za-z0-9_./,:+@%-][A-Za-z0-9_./,:+@%=-]*$`)

// ShellWords joins words so that a POSIX shell reads each back as it is.
func ShellWords(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plainWord().MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
