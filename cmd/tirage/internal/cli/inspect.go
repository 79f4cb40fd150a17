package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

func inspectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "inspect MODEL REPLICATION", Short: "Compute one replication alone, such as one that failed a run", Args: arguments(2, 2),
		Long:    "Compute one replication alone, with the flags of its run. Unlike replay, it needs no stored result.",
		Example: "  tirage inspect inventory 4711 -p order_up_to=200,198 --config 1\n  tirage inspect examples/emergency 0 --trace",
	}
	var host hostFlags
	var config uint64
	addCount(cmd.Flags(), &config, "config", "", "the `INDEX` of the configuration, counting from 0")
	trace := cmd.Flags().Bool("trace", false, "print the events of a model of processes, each with its time, process and line")
	read := fromFlags(cmd)
	host.addAll(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		replication, err := parse.Count(args[1])
		if err != nil {
			return fault.Input(err)
		}
		study, err := read(args[0])
		if err != nil {
			return err
		}
		if study.RandomSeeds != nil {
			return fault.Inputf("a random seed gives other replications each time; give the seed that the run picked")
		}
		h, err := host.open(cmd.ErrOrStderr())
		if err != nil {
			return err
		}
		defer h.Close()
		e := study.Experiments[0]
		d, err := h.Describe(cmd.Context(), e.Model)
		if err != nil {
			return err
		}
		for _, p := range d.Parameters { // a replay leaves out the registry's defaults
			if !slices.ContainsFunc(e.Params, func(given framework.Param) bool { return given.Name == p.Name }) {
				e.Params = append(e.Params, framework.Param{Name: p.Name, Values: api.WholeText(p.Default)})
			}
		}
		if d, err = h.DescribeRun(cmd.Context(), &framework.Result{Experiment: e}); err != nil { // its data may decide its outputs
			return err
		}
		ctx := cmd.Context()
		if limit := e.Tuning.Timeout; limit > 0 {
			var cancel func()
			ctx, cancel = context.WithTimeoutCause(ctx, limit, fmt.Errorf("timed out after %v", limit))
			defer cancel()
		}
		var values []float64
		if r, config := (&framework.Result{Experiment: e, PlannedN: e.N}), int(min(config, 1<<30)); *trace {
			values, err = h.Trace(ctx, r, config, replication, cmd.OutOrStdout())
		} else {
			values, err = h.Replay(ctx, r, config, replication)
		}
		if err != nil {
			return err
		}
		if *trace {
			fmt.Fprintln(cmd.OutOrStdout())
		}
		rows := [][]string{{"output", "value"}}
		for i, name := range d.Outputs {
			rows = append(rows, []string{name, parse.Format(values[i])})
		}
		render.Table(cmd.OutOrStdout(), rows)
		return nil
	}
	return cmd
}

// suggestInspection gives a command for each replication that failed an experiment.
func suggestInspection(stderr io.Writer, host hostFlags, results *framework.Results, err error) {
	for _, part := range parts(err) {
		failed, ok := errors.AsType[fault.Replication](part)
		if !ok || results == nil {
			continue
		}
		i := slices.IndexFunc(results.Experiments, func(r framework.Result) bool { return r.Error == part.Error() })
		if i < 0 {
			continue
		}
		words := slices.Concat([]string{"tirage", "inspect"},
			slices.Insert(settings.Arguments(results.Experiments[i].Definition()), 1, fmt.Sprint(failed.Index)),
			passOn("config", failed.Config, 0), passOn("registry", host.Registry, ""), passOn("device", host.Device, "auto"))
		fmt.Fprintln(stderr, "To compute that replication alone:", render.Plain(settings.ShellWords(words...)))
	}
}
