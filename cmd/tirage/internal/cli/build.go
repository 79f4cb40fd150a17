package cli

import (
	"fmt"
	"path/filepath"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

func buildCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "build MODEL -o FILE", Short: "Make a plugin of a model in Go, for machines that have no Go", Args: arguments(1, 1),
		Example: "  tirage build queue.go -o queue",
	}
	var host hostFlags
	out := cmd.Flags().StringP("out", "o", "", "write the plugin to `FILE`")
	host.addRegistry(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *out == "" {
			return fault.Inputf("name the plugin's file with -o FILE")
		}
		h, err := host.open(cmd.ErrOrStderr())
		if err != nil {
			return err
		}
		defer h.Close()
		if err := h.Build(cmd.Context(), args[0], *out); err != nil {
			return err
		}
		fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. To run it by name, add this to models.toml:\n\n[models.%s]\ncommand = %[1]q\n", render.Plain(*out), registryName(*out))
		return nil
	}
	return cmd
}

// registryName is a plugin's file name, as far as TOML takes it without quotes.
func registryName(path string) string {
	return regexp.MustCompile(`[^\w-]+`).ReplaceAllString(filepath.Base(path), "-")
}
