package cli

import (
	"cmp"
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
	{"Comparing configurations", "baseline maximize minimize subject-to irn sensitivity gradient"},
	{"Estimates and their intervals", "estimate tolerance confidence quantile shortfall"},
	{"Random numbers", "seed generator state points randomizations antithetic layout first-stream"},
	{"Output", "json csv out report title note samples"},
	{"Device and speed", "device precision threads lanes work-items batch-size"},
	{"Long runs", "timeout checkpoint shard"},
	{"General", "registry help"},
}

// fewFlags need no headings.
const fewFlags = 12

// help writes a command's help within the terminal's width.
func help(cmd *cobra.Command, _ []string) {
	w := cmd.OutOrStdout()
	for line := range strings.Lines(strings.TrimSpace(cmp.Or(cmd.Long, cmd.Short)) + "\n") {
		if strings.HasPrefix(line, "\t") { // a command to copy
			fmt.Fprint(w, line)
		} else {
			render.Paragraphs(w, line)
		}
	}
	usage := cmd.UseLine()
	if cmd.HasAvailableSubCommands() {
		usage = cmd.CommandPath() + " COMMAND"
	}
	fmt.Fprintln(w, "\nUsage:")
	render.Commands(w, usage)
	if cmd.HasExample() {
		fmt.Fprintln(w, "\nExamples:")
		render.Commands(w, cmd.Example)
	}
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintln(w, "\nAvailable Commands:")
		for _, member := range cmd.Commands() {
			if member.IsAvailableCommand() {
				render.Item(w, fmt.Sprintf("  %-*s", member.NamePadding(), member.Name()), member.Short)
			}
		}
	}
	fmt.Fprint(w, flagUsages(cmd))
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(w, "\n%s --help tells more.\n", usage)
	}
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
