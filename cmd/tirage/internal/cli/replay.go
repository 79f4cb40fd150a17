package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// replayed is the JSON of `tirage replay`.
type replayed struct {
	Model       string                     `json:"model"`
	Config      int                        `json:"config"`
	Params      map[string]framework.Value `json:"params"`
	Replication uint64                     `json:"replication"`
	Outputs     map[string]float64         `json:"outputs"`
}

func replayCommand() *cobra.Command {
	var host hostFlags
	var experiment, choice string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "replay RESULT REPLICATION",
		Short: "Compute one replication of a stored result alone",
		Long:  "Compute one replication of a stored result alone. Replications and configurations count from 0, as in --samples.",
		Example: `  tirage run inventory -p order_up_to=200,198 --out result.json --samples samples.csv
  tirage replay result.json 4711 --config 1`,
		Args: arguments(2, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			replication, err := parse.Count(args[1])
			if err != nil {
				return fault.Input(err)
			}
			r, err := findExperiment(args[0], experiment)
			if err != nil {
				return err
			}
			if r.Error != "" {
				return fault.Inputf("that experiment failed, so it has no replications: %s", r.Error)
			}
			if r.Precision == "single" && strings.EqualFold(host.Device, "host") {
				return fault.Inputf("the result is in single precision, which the Go back end lacks; drop --device host")
			}
			h, err := host.open(cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			defer h.Close()
			config, err := h.FindConfig(cmd.Context(), r, choice)
			if err != nil {
				return err
			} else if config >= len(r.Configs) {
				return fault.Inputf("%s has no estimates for configuration %d", args[0], config)
			}
			values, err := h.Replay(cmd.Context(), r, config, replication)
			if err != nil {
				return err
			}
			d, err := h.DescribeRun(cmd.Context(), r)
			if err != nil {
				return err
			}
			answer := replayed{r.Model, config, r.Configs[config].Params, replication, map[string]float64{}}
			rows := [][]string{{"output", "value"}}
			for i, name := range d.Outputs {
				if asJSON && (math.IsNaN(values[i]) || math.IsInf(values[i], 0)) {
					return fmt.Errorf("model %s: output %s is %v, which JSON cannot hold", r.Model, name, values[i])
				}
				answer.Outputs[name], rows = values[i], append(rows, []string{name, parse.Format(values[i])})
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), answer)
			}
			render.Table(cmd.OutOrStdout(), rows)
			return nil
		},
	}
	cmd.Flags().StringVar(&choice, "config", "0", "the `CONFIG`: an index, or NAME=VALUE,...")
	cmd.Flags().StringVar(&experiment, "experiment", "", "the `NAME` or index of a study's experiment")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	host.addAll(cmd.Flags())
	return cmd
}

func findExperiment(path, choice string) (*framework.Result, error) {
	results, err := framework.ReadResults(path)
	if err != nil {
		return nil, err
	}
	var names []string
	for i, r := range results.Experiments {
		names = append(names, r.Name)
		if r.Name == "" {
			names[i] = strconv.Itoa(i)
		}
	}
	if choice == "" && len(names) > 1 {
		return nil, fault.Inputf("%s has several experiments; choose with --experiment among %q", path, names)
	}
	i := slices.Index(names, choice)
	if number, err := strconv.Atoi(choice); choice == "" || i < 0 && err == nil && number < len(names) {
		i = number
	}
	if i < 0 {
		return nil, fault.Input(suggest.Unknown("experiment", choice, names))
	}
	return &results.Experiments[i], nil
}
