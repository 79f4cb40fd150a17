package cli

import "github.com/spf13/cobra"

func distCommand() *cobra.Command { return &cobra.Command{Use: "dist"} }
