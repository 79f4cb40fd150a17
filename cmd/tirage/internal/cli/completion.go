package cli

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/outline"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/compute/laws"
	"github.com/tirage-sim/tirage/rngapi"
)

const (
	wholeWord = cobra.ShellCompDirectiveNoFileComp
	wordStart = cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
)

// addCompletions teaches a command, and all below it, what its argument and its flags take.
func addCompletions(cmd *cobra.Command) {
	for _, member := range cmd.Commands() {
		addCompletions(member)
	}
	var generators []string
	for _, g := range rngapi.Generators() {
		generators = append(generators, g.String())
	}
	byFlag := map[string]cobra.CompletionFunc{
		"generator": among(generators...),
		"device":    among("auto", "host", "opencl"),
		"precision": among("double", "single"),
		"points":    among("random", "sobol"),
		"lanes":     among("1", "2", "4", "8", "16"),
		"layout":    among("substreams", "blocked:4096", "streams", "inverted", "single"),
	}
	switch {
	case cmd.Name() == "dist":
		cmd.ValidArgsFunction, byFlag["param"] = completeLaw, completeLawParameter
	case strings.HasPrefix(cmd.Use, cmd.Name()+" MODEL"):
		cmd.ValidArgsFunction, byFlag["param"] = completeModel, fromModel(settingsOf)
		for _, name := range []string{"estimate", "maximize", "minimize"} {
			byFlag[name] = fromModel(estimatesOf(wholeWord))
		}
		byFlag["subject-to"] = fromModel(estimatesOf(wordStart))
		byFlag["quantile"], byFlag["shortfall"] = fromModel(outputsOf), fromModel(outputsOf)
		byFlag["baseline"], byFlag["vary"] = byFlag["param"], byFlag["param"]
		byFlag["sensitivity"] = fromModel(func(d framework.Description, _ string) ([]string, cobra.ShellCompDirective) {
			return parametersOf(d, ""), wholeWord
		})
		byFlag["gradient"] = byFlag["sensitivity"]
	}
	for name, complete := range byFlag {
		if cmd.Flags().Lookup(name) != nil {
			_ = cmd.RegisterFlagCompletionFunc(name, complete) // it fails only if done twice
		}
	}
}

func among(words ...string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		return matching(words, typed), wholeWord
	}
}

// matching keeps the offers, each a word with perhaps a tab and its meaning, that start as typed.
// Shells expand what they are offered, so words that mean something to them are left out.
func matching(offers []string, typed string) (kept []string) {
	plain := regexp.MustCompile(`^[\pL\pM\pN_.+/:=,\[\]-]+$`)
	for _, offer := range offers {
		if word, meaning, _ := strings.Cut(offer, "\t"); strings.HasPrefix(word, typed) && plain.MatchString(word) {
			kept = append(kept, strings.TrimSuffix(word+"\t"+render.Line(meaning), "\t"))
		}
	}
	return kept
}

func openForCompletion(cmd *cobra.Command) (*framework.Host, error) {
	registry, _ := cmd.Flags().GetString("registry")
	return framework.Open(framework.Options{Device: "host", Registry: registry})
}

// completeModel offers the registered names, and if none fits the shell offers files.
func completeModel(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, wholeWord
	}
	var offers []string
	if h, err := openForCompletion(cmd); err == nil {
		defer h.Close()
		for _, e := range outline.Models(h) {
			offers = append(offers, e.Name+"\t"+e.Doc)
		}
	}
	return matching(offers, typed), cobra.ShellCompDirectiveDefault
}

// modelOffers makes offers from what a model declares.
type modelOffers func(d framework.Description, typed string) ([]string, cobra.ShellCompDirective)

func fromModel(offer modelOffers) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if len(args) == 0 {
			return nil, wholeWord
		}
		h, err := openForCompletion(cmd)
		if err != nil {
			return nil, wholeWord
		}
		defer h.Close()
		ctx, cancel := context.WithTimeout(cmd.Context(), 10*time.Second)
		defer cancel()
		offers, directive := offer(outline.Of(ctx, h, args[0]), typed)
		return matching(offers, typed), directive
	}
}

func parametersOf(d framework.Description, suffix string) (offers []string) {
	for _, p := range d.Parameters {
		offers = append(offers, p.Name+suffix+"\t"+p.Doc)
	}
	return offers
}

// settingsOf offers NAME=, and after it the next choice of a list.
func settingsOf(d framework.Description, typed string) (offers []string, _ cobra.ShellCompDirective) {
	name, _, named := strings.Cut(typed, "=")
	i := slices.IndexFunc(d.Parameters, func(p framework.Parameter) bool { return p.Name == name })
	if !named || i < 0 {
		return parametersOf(d, "="), wordStart
	}
	choices := d.Parameters[i].Choices
	if d.Parameters[i].Type == "bool" {
		choices = []string{"false", "true"}
	}
	for _, choice := range choices {
		offers = append(offers, typed[:strings.LastIndexAny(typed, "=,")+1]+choice)
	}
	return offers, wholeWord
}

func estimatesOf(directive cobra.ShellCompDirective) modelOffers {
	return func(d framework.Description, _ string) (offers []string, _ cobra.ShellCompDirective) {
		for _, q := range d.Estimates {
			offers = append(offers, q.Name+"\t"+q.Doc)
		}
		return offers, directive
	}
}

func outputsOf(d framework.Description, _ string) (offers []string, _ cobra.ShellCompDirective) {
	for _, name := range slices.Concat(d.Tallies, d.Outputs) {
		offers = append(offers, name+"=")
	}
	return offers, wordStart
}

func completeLaw(_ *cobra.Command, args []string, typed string) (offers []string, _ cobra.ShellCompDirective) {
	for _, family := range laws.Families() {
		if len(args) == 0 {
			offers = append(offers, family.Name)
		}
	}
	return matching(offers, typed), wholeWord
}

func completeLawParameter(_ *cobra.Command, args []string, typed string) (offers []string, _ cobra.ShellCompDirective) {
	for _, family := range laws.Families() {
		for _, p := range family.Parameters {
			if slices.Contains(args, family.Name) {
				offers = append(offers, p.Name+"=")
			}
		}
	}
	return matching(offers, typed), wordStart
}
