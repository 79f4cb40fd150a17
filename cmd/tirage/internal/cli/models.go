package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

// inquiry is a command that asks the host something and prints it as text or JSON.
func inquiry[T any](cmd *cobra.Command, ask func(*cobra.Command, *framework.Host, []string) (T, error), text func(io.Writer, T)) *cobra.Command {
	var host hostFlags
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	host.addRegistry(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		h, err := host.open(cmd.ErrOrStderr())
		if err != nil {
			return err
		}
		defer h.Close()
		answer, err := ask(cmd, h, args)
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), answer)
		}
		text(cmd.OutOrStdout(), answer)
		return nil
	}
	return cmd
}

func listCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the registered models and where each comes from", Example: "  tirage list", Args: arguments(0, 0)}
	return inquiry(cmd,
		func(_ *cobra.Command, h *framework.Host, _ []string) ([]framework.Entry, error) {
			return h.Models(), nil
		},
		func(w io.Writer, entries []framework.Entry) {
			rows := [][]string{{"model", "from", "description"}}
			for _, e := range entries {
				rows = append(rows, []string{e.Name, e.Source, e.Doc})
			}
			render.Table(w, rows)
		})
}

func describeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "describe MODEL", Short: "Show a model's parameters, streams and estimates", Example: "  tirage describe inventory", Args: arguments(1, 1),
	}
	return inquiry(cmd, func(cmd *cobra.Command, h *framework.Host, args []string) (*framework.Description, error) {
		return h.Describe(cmd.Context(), args[0])
	}, describe)
}

func describe(w io.Writer, d *framework.Description) {
	fmt.Fprintf(w, "%s\n\n", render.Plain(strings.TrimSuffix(d.Name+": "+d.Doc, ": ")))
	rows := [][]string{{"parameter", "type", "default", "range", "meaning"}}
	for _, p := range d.Parameters {
		if p.Choices != nil {
			p.Doc = strings.TrimPrefix(p.Doc+": "+strings.Join(p.Choices, ", "), ": ")
		}
		if p.When != "" {
			p.Doc = strings.TrimSpace(p.Doc + " (with " + p.When + ")")
		}
		rows = append(rows, []string{p.Name, p.Type, p.Default.String(), cmp.Or(p.Range, "-"), p.Doc})
	}
	render.Table(w, rows)
	fmt.Fprintln(w)
	rows = [][]string{{"estimate", "meaning"}}
	for _, q := range d.Estimates {
		rows = append(rows, []string{q.Name, q.Doc})
	}
	render.Table(w, rows)
	fmt.Fprintln(w)
	kernel := "none; it runs in Go"
	if d.LaneSafe {
		kernel = "lane-safe"
	} else if d.HasKernel {
		kernel = "scalar"
	}
	render.Table(w, [][]string{
		{"streams", strings.Join(d.Streams, ", ")}, {"outputs", strings.Join(d.Outputs, ", ")},
		{"kernel", kernel}, {"version", d.Version}, {"from", d.Source},
	})
}
