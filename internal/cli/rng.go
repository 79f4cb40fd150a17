package cli

import "github.com/spf13/cobra"

func rngCommand() *cobra.Command { return &cobra.Command{Use: "rng"} }
