package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
)

// flagGroups are the headings of --help, in order. The first takes the flags that no other names.
var flagGroups = []struct{ title, names string }{
	{"What to simulate", ""},
	{"Comparing configurations", "baseline maximize minimize subject-to irn sensitivity"},
	{"Estimates and their intervals", "estimate tolerance confidence quantile shortfall"},
	{"Random numbers", "seed generator state points randomizations antithetic layout first-stream"},
	{"Output", "json csv out report samples"},
	{"Device and speed", "device precision threads lanes work-items batch-size"},
	{"Long runs", "timeout checkpoint shard"},
	{"General", "registry help"},
}

// fewFlags need no headings.
const fewFlags = 12

// groupFlags makes a command and all below it list their flags under headings.
func groupFlags(root *cobra.Command) {
	usage := root.UsageFunc()
	root.SetUsageFunc(func(cmd *cobra.Command) error {
		if cmd.HasAvailableSubCommands() {
			return usage(cmd)
		}
		w := cmd.OutOrStderr()
		fmt.Fprintf(w, "Usage:\n  %s\n", cmd.UseLine())
		if cmd.HasExample() {
			fmt.Fprintf(w, "\nExamples:\n%s\n", cmd.Example)
		}
		fmt.Fprint(w, flagUsages(cmd))
		return nil
	})
}

func flagUsages(cmd *cobra.Command) string {
	flags, count := cmd.Flags(), 0
	groups := make([]pflag.FlagSet, len(flagGroups))
	flags.VisitAll(func(f *pflag.Flag) {
		named := func(g struct{ title, names string }) bool { return slices.Contains(strings.Fields(g.names), f.Name) }
		groups[max(slices.IndexFunc(flagGroups, named), 0)].AddFlag(f)
		count++
	})
	width := min(render.Width(), 120)
	if count <= fewFlags {
		return "\nFlags:\n" + flags.FlagUsagesWrapped(width)
	}
	var text strings.Builder
	for i := range groups {
		if groups[i].HasAvailableFlags() {
			fmt.Fprintf(&text, "\n%s:\n%s", flagGroups[i].title, groups[i].FlagUsagesWrapped(width))
		}
	}
	return text.String()
}
