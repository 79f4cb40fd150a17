package cli

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/system/version"
)

func devicesCommand() *cobra.Command {
	return &cobra.Command{
		Use: "devices", Short: "List the devices that --device can name", Example: "  tirage devices", Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			devices, err := device.List(cmd.Context())
			if errors.Is(err, device.ErrNone) {
				fmt.Fprintln(cmd.ErrOrStderr(), err)
			} else if err != nil {
				return err
			}
			rows := [][]string{{"device", "kind", "units", "lanes", "precision", "name"}}
			for i, d := range devices {
				precision := "single"
				if d.Double {
					precision = "double"
				}
				rows = append(rows, []string{
					fmt.Sprint("opencl:", i), d.Kind, fmt.Sprint(d.Units), fmt.Sprint(d.Lanes()), precision,
					fmt.Sprintf("%s (%s %s)", d.Name, d.Platform, d.Driver),
				})
			}
			render.Table(cmd.OutOrStdout(), append(rows, []string{"host", "cpu", fmt.Sprint(runtime.GOMAXPROCS(0)), "1", "double", "the Go back end"}))
			return nil
		},
	}
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version", Example: "  tirage version", Args: arguments(0, 0),
		Run: func(cmd *cobra.Command, _ []string) {
			fmt.Fprintf(cmd.OutOrStdout(), "tirage %s (%s %s/%s)\n", version.Tirage, runtime.Version(), runtime.GOOS, runtime.GOARCH)
		},
	}
}
