package cli

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/internal/modelcheck"
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "check MODEL", Short: "Verify that a model builds, and keeps its bits however it is run", Args: arguments(1, 1),
		Example: "  tirage check mymodel\n  tirage check inventory -p demand=poisson -p days=10",
	}
	var host hostFlags
	var d settings.Draft
	addParams(cmd.Flags(), &d.Params, "set `NAME=VALUE`; every value of a choice that is not set is checked")
	addCount(cmd.Flags(), &d.N, "n", "n", "compare `N` replications in each run (default 2501)")
	addSettings(cmd.Flags(), &d, named("timeout"))
	host.addDevice(cmd.Flags(), "opencl")
	host.addRegistry(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		host.Notices = cmd.ErrOrStderr()
		options := modelcheck.Options{Host: host.Options, Model: args[0], Params: d.Params, N: d.N, Timeout: d.Tuning.Timeout}
		var failed []string
		err := modelcheck.Run(cmd.Context(), options, func(f modelcheck.Finding) {
			if f.Status == modelcheck.Failed {
				failed = append(failed, f.Check)
			}
			label := modelcheck.Finding{Status: f.Status, Check: render.Line(f.Check)}.String()
			render.Item(cmd.OutOrStdout(), strings.TrimSuffix(label, "  "), f.Detail)
			if buffered, ok := cmd.OutOrStdout().(*bufio.Writer); ok {
				_ = buffered.Flush() // builds are slow, so show each line at once; Main reports a failure
			}
		})
		if err == nil && failed != nil {
			return fmt.Errorf("model %s failed these checks: %s", args[0], strings.Join(failed, ", "))
		}
		return err
	}
	return cmd
}
