package cli

import (
	"bytes"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/fit"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

type fitFlags struct {
	laws, names []string
	rows        uint64
	plot        string
	seed        uint64
	json        bool
}

func fitCommand() *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit FILE[:COLUMN]",
		Short: "Fit laws to a column of data, and rank them",
		Long: "Fit laws to a column of data by maximum likelihood, rank them by AIC, and test each. The laws, and two groups of them: " +
			strings.Join(fit.Names(), ", ") + ".",
		Example: `  tirage fit calls.csv:seconds --plot fit.png
  tirage fit calls.csv:seconds --law gamma --bootstrap 1000 --names shape=k,rate=speed > fitted.csv`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringSliceVar(&f.laws, "law", nil, "fit only these `LAWS`")
	flags.StringVar(&f.plot, "plot", "", "draw the best fits in a .png or .svg `FILE`")
	flags.Func("bootstrap", "print `B` rows of the best law's parameters as CSV, for explore --uncertain @FILE", func(text string) (err error) {
		if f.rows, err = parse.Count(text); err == nil && (f.rows < 2 || f.rows > fit.MostRows) {
			err = fault.Inputf("give from 2 to %d rows, such as 1000", fit.MostRows)
		}
		return err
	})
	flags.StringSliceVar(&f.names, "names", nil, "the model's `NAMES` for those columns, in order or as in rate=speed; mean and sd can be named too")
	flags.Uint64Var(&f.seed, "seed", 0, "the `SEED` of the test and of the bootstrap")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	return cmd
}

func (f *fitFlags) run(cmd *cobra.Command, file string) error {
	if f.names != nil && f.rows == 0 {
		return fault.Inputf("--names names the columns of --bootstrap; add that, as in --bootstrap 1000")
	}
	data, err := datafile.LoadVector(file)
	if err != nil {
		return err
	}
	for _, notice := range data.Notices {
		render.Notice(cmd.ErrOrStderr(), notice)
	}
	result, err := fit.Laws(cmd.Context(), data.Numbers, f.laws, f.seed)
	if err == nil && f.rows > 0 {
		err = result.Resample(cmd.Context(), int(f.rows), f.names)
	}
	if err == nil && f.plot != "" {
		var picture bytes.Buffer
		if err = fault.Input(result.Plot(&picture, strings.TrimPrefix(filepath.Ext(f.plot), "."))); err == nil {
			err = textfile.Write(f.plot, picture.Bytes())
		}
	}
	if err != nil {
		return err
	}
	return f.print(result, cmd.OutOrStdout(), cmd.ErrOrStderr())
}

func (f *fitFlags) print(result *fit.Result, stdout, stderr io.Writer) error {
	switch {
	case f.json:
		for _, warning := range result.Warnings {
			render.Notice(stderr, warning)
		}
		return printJSON(stdout, result)
	case f.rows > 0:
		result.WriteText(stderr)
		return result.Bootstrap.WriteCSV(stdout)
	}
	result.WriteText(stdout)
	return nil
}
