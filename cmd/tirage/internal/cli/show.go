package cli

import (
	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/framework"
)

func showCommand() *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "show RESULT",
		Short: "Print a result file as a table, or as CSV",
		Example: `  tirage run inventory -p order_up_to=200,198 --out result.json
  tirage show result.json --csv`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := output.check(nil); err != nil {
				return err
			}
			results, err := framework.ReadResults(args[0])
			if err != nil {
				return err
			}
			warn(cmd.ErrOrStderr(), results)
			return output.print(cmd.OutOrStdout(), results)
		},
	}
	output.addForms(cmd.Flags())
	return cmd
}
