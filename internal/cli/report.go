package cli

import (
	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/framework"
)

func reportCommand() *cobra.Command { return &cobra.Command{Use: "report"} }

func writeReport(path string, results *framework.Results) error { return nil }
