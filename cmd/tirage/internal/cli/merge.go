package cli

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/framework"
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
			return output.merge(cmd.Context(), h, args, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	output.add(cmd.Flags())
	host.addRegistry(cmd.Flags())
	return cmd
}

// merge joins shards, and stores and prints whatever succeeded.
func (o *outputFlags) merge(ctx context.Context, host *framework.Host, parts []string, stdout, stderr io.Writer) error {
	results, err := host.Merge(ctx, parts...)
	if !anySucceeded(results) {
		return err
	}
	warn(stderr, results)
	return errors.Join(err, o.store(results), o.print(stdout, results))
}
