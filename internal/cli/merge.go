package cli

import (
	"errors"

	"github.com/spf13/cobra"
)

func mergeCommand() *cobra.Command {
	var host hostFlags
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "merge FILE...",
		Short: "Join the shards of a run into the results of the whole",
		Example: `  tirage run inventory -n 1e7 --shard 0/2 --out part-0.json
  tirage run inventory -n 1e7 --shard 1/2 --out part-1.json
  tirage merge part-*.json --out whole.json`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := output.check(append(args, host.Registry)); err != nil {
				return err
			}
			h, err := host.open(cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			defer h.Close()
			results, err := h.Merge(cmd.Context(), args...)
			if !anySucceeded(results) {
				return err
			}
			warn(cmd.ErrOrStderr(), results)
			return errors.Join(err, output.store(results), output.print(cmd.OutOrStdout(), results))
		},
	}
	output.add(cmd.Flags())
	host.addRegistry(cmd.Flags())
	return cmd
}
