package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// outputFlags say where results go.
type outputFlags struct {
	json, csv   bool
	out, report string

	shard        framework.Shard // that out is for, if any
	fromLauncher bool
}

func (o *outputFlags) addForms(flags *pflag.FlagSet) {
	flags.BoolVar(&o.json, "json", false, "print the results as JSON")
	flags.BoolVar(&o.csv, "csv", false, "print the results as CSV")
}

func (o *outputFlags) add(flags *pflag.FlagSet) {
	o.addForms(flags)
	flags.StringVar(&o.out, "out", "", "store the results in `FILE`, for show, report, replay or merge")
	flags.StringVar(&o.report, "report", "", "write a self-contained page to `FILE.html`")
}

// check finds, before any work is done, what would lose results or other files.
func (o *outputFlags) check(inputs []string, moreOutputs ...string) error {
	if o.json && o.csv {
		return fault.Inputf("give --json or --csv, not both; --out stores the JSON in a file")
	}
	if o.out == "-" || o.report == "-" {
		return fault.Inputf("--out and --report take a file's name, not -; --json prints the results")
	}
	if mend, ok := map[string]string{".csv": "--csv > ", ".html": "--report "}[strings.ToLower(filepath.Ext(o.out))]; ok {
		return fault.Inputf("--out stores JSON; name it so, or write %s%s", mend, o.out)
	}
	if err := cmp.Or(keepsOtherWork(o.out, o.shard, o.fromLauncher), keepsWork(o.report)); err != nil {
		return err
	}
	return checkOutputs(inputs, append(moreOutputs, o.out, o.report)...)
}

// streamed lets a run keep less in memory if its results will only be written as JSON.
func (o *outputFlags) streamed() bool { return o.json && o.report == "" }

// collectSooner is for writing the configurations of a large sweep, which makes so much garbage that it would double the heap.
func collectSooner(results *framework.Results) (restore func()) {
	large := func(r framework.Result) bool { return len(r.Configs) > 1000 }
	if results == nil || !slices.ContainsFunc(results.Experiments, large) || os.Getenv("GOGC") != "" {
		return func() {}
	}
	usual := debug.SetGCPercent(25)
	return func() { debug.SetGCPercent(usual) }
}

// store writes the files. One that fails does not keep the other from being written.
func (o *outputFlags) store(results *framework.Results) (err error) {
	if o.out != "" {
		err = results.WriteFile(o.out)
	}
	if o.report != "" {
		err = errors.Join(err, writeReport(o.report, results))
	}
	return err
}

// rescue stores what an interrupted study has finished, under a name that no one takes for the whole.
func (o *outputFlags) rescue(stderr io.Writer, results *framework.Results) error {
	path := cmp.Or(o.out, o.report)
	if info, err := os.Stat(path); path == "" || err == nil && !info.Mode().IsRegular() {
		return nil
	}
	path = strings.TrimSuffix(path, filepath.Ext(path)) + ".partial.json"
	if err := keepsWork(path); err != nil {
		return err
	}
	if err := results.WriteFile(path); err != nil {
		return err
	}
	fmt.Fprintln(stderr, "The finished experiments are in", render.Plain(path))
	return nil
}

func (o *outputFlags) print(w io.Writer, results *framework.Results) error {
	switch {
	case o.json:
		return results.WriteJSON(w)
	case o.csv:
		return render.CSV(w, results)
	}
	render.Text(w, results)
	return nil
}

// warn says what could be overlooked in the results, whatever form they are printed in.
func warn(stderr io.Writer, results *framework.Results) {
	for i := 0; results != nil && results.Shard == nil && i < len(results.Experiments); i++ {
		r := &results.Experiments[i]
		name := cmp.Or(r.Name, r.Model)
		if r.ToleranceMet != nil && !*r.ToleranceMet {
			render.Notice(stderr, "The tolerance of "+name+" was not met "+render.Shortfall(r))
		}
		for _, doubt := range append(render.Warnings(r), render.Doubts(r)...) {
			render.Notice(stderr, name+": "+doubt)
		}
	}
}

// anySucceeded reports whether there is something to show. If not, older files are left alone.
func anySucceeded(results *framework.Results) bool {
	for i := 0; results != nil && i < len(results.Experiments); i++ {
		if results.Experiments[i].Error == "" {
			return true
		}
	}
	return false
}
