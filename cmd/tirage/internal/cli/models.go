package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/outline"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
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
			return outline.Models(h), nil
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
	kernel := cmd.Flags().Bool("kernel", false, "print the source of the model's kernel instead")
	return inquiry(cmd, func(cmd *cobra.Command, h *framework.Host, args []string) (*framework.Description, error) {
		if asJSON, _ := cmd.Flags().GetBool("json"); asJSON && *kernel {
			return nil, fault.Inputf("give --kernel or --json, not both")
		}
		d, err := h.Describe(cmd.Context(), args[0])
		switch {
		case err != nil || !*kernel || d.HasKernel:
			return d, err
		case d.Untranslated != "":
			return nil, fault.Inputf("model %s cannot become a kernel: %s", args[0], d.Untranslated)
		}
		return nil, fault.Inputf("model %s has no kernel; it runs in Go", args[0])
	}, func(w io.Writer, d *framework.Description) {
		if *kernel {
			fmt.Fprint(w, render.Verbatim(d.Kernel))
		} else {
			describe(w, d)
		}
	})
}

// typeAndDefault gives the size of a vector or a matrix, and as much of it as suits a table.
func typeAndDefault(p framework.Parameter) (kind, value string) {
	const room = 40
	numbers, columns := p.Default.List()
	if table, _ := api.ArrayOf(p.Default); table.Fields != nil {
		return "table", render.Count(table.Rows()) + " rows"
	} else if numbers == nil {
		return p.Type, p.Default.String()
	}
	kind = fmt.Sprintf("%s of %d", p.Type, len(numbers))
	if columns > 0 {
		kind = fmt.Sprintf("%s of %d x %d", p.Type, len(numbers)/columns, columns)
	}
	value = parse.FormatList(numbers[:min(len(numbers), room)], columns)
	if len(value) > room {
		value = value[:strings.LastIndex(value[:room], ",")+1] + "..."
	}
	return kind, value
}

// estimateRows has one row for the elements of an array.
func estimateRows(all []framework.Quantity) (rows [][]string) {
	var names []string
	for _, q := range all {
		names = append(names, q.Name)
	}
	for _, span := range wire.Spans(names) {
		first := all[span.First]
		rows = append(rows, []string{span.String(), strings.ReplaceAll(first.Doc, first.Name, span.String())})
	}
	return rows
}

func withChoices(doc string, choices []string) string {
	if choices == nil {
		return doc
	}
	return strings.TrimPrefix(doc+": "+strings.Join(choices, ", "), ": ")
}

func describe(w io.Writer, d *framework.Description) {
	render.Paragraphs(w, strings.TrimSuffix(render.Line(d.Name)+": "+d.Doc, ": ")+"\n\n")
	rows := [][]string{{"parameter", "type", "default", "range", "meaning"}}
	for _, p := range d.Parameters {
		p.Doc = withChoices(p.Doc, p.Choices)
		if p.When != "" {
			p.Doc = strings.TrimSpace(p.Doc + " (with " + p.When + ")")
		}
		kind, value := typeAndDefault(p)
		rows = append(rows, []string{p.Name, kind, value, cmp.Or(p.Range, "-"), p.Doc})
		for _, c := range p.Columns {
			rows = append(rows, []string{"  ." + c.Name, c.Type, *cmp.Or(c.Default, new("-")), cmp.Or(c.Range, "-"), withChoices(c.Doc, c.Choices)})
		}
	}
	render.Table(w, rows)
	fmt.Fprintln(w)
	render.Table(w, append([][]string{{"estimate", "meaning"}}, estimateRows(d.Estimates)...))
	fmt.Fprintln(w)
	kernel := "none; it runs in Go"
	if d.Untranslated != "" {
		kernel = "none, so it runs in Go: " + d.Untranslated
	} else if d.LaneSafe {
		kernel = "lane-safe"
	} else if d.HasKernel {
		kernel = "scalar"
	}
	rows = [][]string{{"streams", strings.Join(d.Streams, ", ")}, {"outputs", strings.Join(wire.Abridge(d.Outputs), ", ")}}
	if d.Tallies != nil {
		rows = append(rows, []string{"tallies", strings.Join(wire.Abridge(d.Tallies), ", ")})
	}
	render.Table(w, append(rows, []string{"kernel", kernel}, []string{"version", d.Version}, []string{"from", d.Source}))
}
