package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/report"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

func reportCommand() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "report RESULT",
		Short: "Turn a result file into a self-contained HTML page",
		Example: `  tirage run inventory -p order_up_to=120..240:10 --out sweep.json
  tirage report sweep.json
  tirage report sweep.json -o page.html`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			results, err := framework.ReadResults(args[0])
			if err != nil {
				return err
			}
			if out == "-" {
				return report.Write(cmd.OutOrStdout(), results)
			}
			path := cmp.Or(out, strings.TrimSuffix(args[0], filepath.Ext(args[0]))+".html")
			if sameFile(path, args[0]) {
				return fault.Inputf("the page would overwrite the result, %s; name another file with --out", args[0])
			}
			if err := keepsWork(path); err != nil {
				return err
			}
			if err := writeReport(path, results); err != nil {
				return err
			}
			if out == "" {
				fmt.Fprintln(cmd.ErrOrStderr(), "Wrote", render.Plain(path))
			}
			return nil
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "write the page to `FILE`, or - to print it (default RESULT with .html as its extension); also --report")
	cmd.Flags().SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "report" {
			name = "out"
		}
		return pflag.NormalizedName(name)
	})
	return cmd
}

// writeReport replaces a file with the page, or leaves it as it was.
func writeReport(path string, results *framework.Results) error {
	draft, err := textfile.Create(path)
	if err != nil {
		return err
	}
	defer draft.Discard()
	if err := report.Write(draft, results); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return draft.Commit()
}
