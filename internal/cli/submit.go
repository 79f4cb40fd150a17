package cli

import "github.com/spf13/cobra"

func submitCommand() *cobra.Command { return &cobra.Command{Use: "submit"} }
