package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/scaffold"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

func newCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "new NAME", Short: "Write a working model in the folder NAME, and add it to ./models.toml", Args: arguments(1, 1),
		Example: "  tirage new mymodel\n  tirage new myqueue --processes\n  tirage new mykernel --kernel-only",
	}
	kernelOnly := cmd.Flags().Bool("kernel-only", false, "write a TOML declaration and a kernel, which need no Go toolchain")
	processes := cmd.Flags().Bool("processes", false, "write a model of customers who wait for a resource")
	checkout := cmd.Flags().String("checkout", "", "point go.mod at Tirage's source in `FOLDER`, not at a copy of the packages that models import")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		var m scaffold.Model
		switch {
		case *kernelOnly && *checkout != "":
			err = fault.Inputf("a kernel-only model needs no source of Tirage; drop --checkout or --kernel-only")
		case *kernelOnly && *processes:
			err = fault.Inputf("processes are written in Go, and cannot be a kernel; drop --processes or --kernel-only")
		case *processes:
			m, err = scaffold.OfProcesses(args[0], *checkout)
		case *kernelOnly:
			m, err = scaffold.KernelOnly(args[0])
		default:
			m, err = scaffold.InGo(args[0], *checkout)
		}
		if err != nil {
			return err
		}
		if err := checkUnregistered(m.Name); err != nil {
			return err
		}
		if err := m.Write("."); err != nil {
			return err
		}
		printNextSteps(cmd.OutOrStdout(), m, *kernelOnly, *processes)
		return nil
	}
	return cmd
}

func checkUnregistered(name string) error {
	h, err := framework.Open(framework.Options{Device: "host"})
	if err != nil {
		return err
	}
	defer h.Close()
	for _, e := range h.Models() {
		if e.Name == name {
			return fault.Inputf("there is a model %s already (%s); choose another name", name, e.Source)
		}
	}
	return nil
}

func printNextSteps(w io.Writer, m scaffold.Model, kernelOnly, processes bool) {
	fmt.Fprintf(w, "Added %s to %s, and wrote:\n", m.Name, scaffold.Registry)
	for _, file := range m.Files {
		fmt.Fprintf(w, "  %s/%s\n", m.Name, file.Name)
	}
	fmt.Fprintln(w, "\nNext:")
	if kernelOnly {
		fmt.Fprintf(w, "  tirage run %s\n  tirage check %[1]s\n", m.Name)
	} else if processes { // each replication has hundreds of customers, so far fewer will do
		fmt.Fprintf(w, "  tirage run %s -n 1000\n  go test -C %[1]s\n", m.Name)
	} else {
		fmt.Fprintf(w, "  tirage run %s\n  go test -C %[1]s\n", m.Name)
	}
}
