package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/rngtest"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

func testCommand() *cobra.Command {
	var generator generatorFlags
	var n uint64 = rngtest.DefaultDraws
	var plot string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "test",
		Short: "Test a stream, and the independence of its neighbours",
		Long: "Test a stream, and the independence of its neighbouring streams and substreams.\n" +
			"A p-value outside [1e-4, 1 - 1e-4] is suspect; one outside [1e-10, 1 - 1e-10] fails, with exit status 1.",
		Example: `  tirage rng test --generator mrg32k3a --device opencl
  tirage rng test --generator randu --plot randu.png`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			dieOnSignals(cmd)
			draws := int(min(n, math.MaxInt))
			format := strings.ToLower(strings.TrimPrefix(filepath.Ext(plot), "."))
			if plot != "" && format != "png" && format != "svg" {
				return fault.Inputf("the plot %s must end in .png or .svg", plot)
			}
			if err := errors.Join(fault.Input(rngtest.CheckDraws(draws)), checkOutputs(nil, plot)); err != nil {
				return err
			}
			open, done, err := generator.open(cmd.Context(), cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			defer done()
			results, err := rngtest.Run(open.uniforms, draws)
			if err != nil {
				return err
			}
			if asJSON {
				err = printJSON(cmd.OutOrStdout(), results)
			} else {
				printVerdicts(cmd.OutOrStdout(), results)
			}
			if plot != "" {
				err = errors.Join(err, writePlot(plot, format, generator.name, open))
			}
			if rngtest.Worst(results) == rngtest.Failed {
				err = errors.Join(err, fmt.Errorf("%s failed the tests", generator.name))
			}
			return err
		},
	}
	generator.add(cmd.Flags())
	addCount(cmd.Flags(), &n, "n", "n", "test `N` numbers (default 2^22)")
	cmd.Flags().StringVar(&plot, "plot", "", "draw successive pairs and triples in `FILE`.png or .svg")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

// uniforms is an rngtest.Source.
func (open opener) uniforms(stream, substream uint64, n int) ([]float64, error) {
	s, err := open(stream, substream)
	if err != nil {
		return nil, err
	}
	u := make([]float64, n)
	return u, s.fill(u)
}

func printVerdicts(w io.Writer, results []rngtest.Result) {
	rows := [][]string{{"test", "p-value", "verdict"}}
	for _, r := range results {
		p := fmt.Sprintf("%.4g", r.P)
		if r.P > 0.999 && r.P < 1 {
			p = fmt.Sprintf("1 - %.2g", 1-r.P)
		}
		rows = append(rows, []string{r.Name, p, string(r.Verdict)})
	}
	render.Table(w, rows)
}

func writePlot(path, format, title string, open opener) error {
	u, err := open.uniforms(0, 0, rngtest.PlotDraws)
	if err != nil {
		return err
	}
	file, err := textfile.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := rngtest.Plot(file, format, title, u); err != nil {
		return err
	}
	return file.Commit()
}
