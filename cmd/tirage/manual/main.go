// Manual writes Tirage's man pages and its completions for three shells into a folder, for the packages.
package main

import (
	"errors"
	"log"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/cli"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: manual FOLDER")
	}
	man, completions := filepath.Join(os.Args[1], "man"), filepath.Join(os.Args[1], "completions")
	root := cli.Commands()
	root.DisableAutoGenTag = true
	showPlaceholders(root)
	err := errors.Join(
		os.MkdirAll(man, 0o755), os.MkdirAll(completions, 0o755),
		doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "Tirage", Manual: "Tirage manual"}, man),
		root.GenBashCompletionFileV2(filepath.Join(completions, "tirage.bash"), true),
		root.GenZshCompletionFile(filepath.Join(completions, "_tirage")),
		root.GenFishCompletionFile(filepath.Join(completions, "tirage.fish"), true),
	)
	if err != nil {
		log.Fatal(err)
	}
}

// showPlaceholders makes the pages say --seed=INTEGER. They put a flag's default there, which most lack.
func showPlaceholders(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if f.NoOptDefVal != "" {
			f.DefValue = "false"
		} else if f.DefValue == "" {
			f.DefValue, _ = pflag.UnquoteUsage(f)
		}
	})
	for _, member := range cmd.Commands() {
		showPlaceholders(member)
	}
}
