package cli

import (
	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

func exploreCommand() *cobra.Command {
	cmd := simulation(fromUncertainFlags, &cobra.Command{
		Use:   "explore MODEL --uncertain 'NAME=LAW(A,B)'...",
		Short: "Say how uncertain inputs spread the estimates, and which matter",
		Example: `  tirage explore asianoption --uncertain 'volatility=uniform(0.4,0.6)' --uncertain 'rate=normal(0.05,0.01)'
  tirage explore inventory --uncertain 'max_demand=int(80,120)' --uncertain 'arrival_prob=beta(19,1)' --report inputs.html`,
	})
	flags := cmd.Flags()
	flags.Lookup("param").Usage = "fix `NAME=VALUE`"
	flags.Lookup("n").Usage = "replications of the model as it is set, for comparison: `N` (default a share of the budget)"
	hide(cmd, "scenarios", "irn", "baseline", "maximize", "minimize", "subject-to", "tolerance", "vary")
	return cmd
}

// fromUncertainFlags is fromFlags for an experiment in which something must be uncertain.
func fromUncertainFlags(cmd *cobra.Command) func(string) (*settings.Study, error) {
	read := fromFlags(cmd)
	return func(model string) (*settings.Study, error) {
		study, err := read(model)
		if err == nil && study.Experiments[0].Uncertain == nil {
			return nil, fault.Inputf("say what is uncertain, as in --uncertain 'rate=uniform(0.9,1.1)'")
		}
		return study, err
	}
}

// hide keeps flags out of a command's help. They are of other commands, or refused with their reasons.
func hide(cmd *cobra.Command, names ...string) {
	for _, name := range names {
		cmd.Flags().Lookup(name).Hidden = true
	}
}
