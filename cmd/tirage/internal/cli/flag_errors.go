package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		return fault.Inputf("%w%s (see `%s --help`)", err, mendFlag(cmd, unknown.GetSpecifiedName()), cmd.CommandPath())
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		name := "--" + invalid.GetFlag().Name
		if short := invalid.GetFlag().Shorthand; short != "" {
			name = "-" + short
		}
		return fault.Inputf("%s: %w", name, invalid.Unwrap())
	}
	return fault.Input(err)
}

// mendFlag guesses what an unknown flag was meant for.
func mendFlag(cmd *cobra.Command, name string) string {
	if cmd.Name() == "study" && (name == "p" || name == "param" || slices.ContainsFunc(settings.All(), named(name))) {
		return ": set it in the study's file"
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	if nearest := suggest.Nearest(name, names); nearest != "" && len(name) > 1 {
		return ": did you mean --" + nearest + "?"
	}
	if cmd.Flags().Lookup("param") != nil && len(name) > 1 {
		return fmt.Sprintf(": if it is a parameter, write -p %s=VALUE", name)
	}
	return ""
}
