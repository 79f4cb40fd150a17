// Package cli is the command line: one file for each command or small family of them.
package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/headstart"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/system/version"
)

// commands make the members of the tree, in the order of the help.
func commands() []func() *cobra.Command {
	return []func() *cobra.Command{
		runCommand, optimizeCommand, exploreCommand, studyCommand, listCommand, describeCommand, showCommand, reportCommand, replayCommand, inspectCommand,
		submitCommand, mergeCommand, newCommand, buildCommand, checkCommand, rngCommand, distCommand, fitCommand, serveCommand, devicesCommand, versionCommand,
	}
}

// Commands is the tree of all commands. Cobra never frees one that has completions.
func Commands() *cobra.Command {
	root := commandsUpTo("")
	addCompletions(root)
	return root
}

// commandsUpTo ends the tree with a command, if there is one of that name. Making the rest takes as long as a short run.
func commandsUpTo(name string) *cobra.Command {
	cobra.EnableCommandSorting = false
	var members []*cobra.Command
	for _, command := range commands() {
		if members = append(members, command()); members[len(members)-1].Name() == name {
			break
		}
	}
	root := family("tirage", "Monte Carlo simulation on OpenCL devices, with the same bits however the work is split", members...)
	root.Example = `  tirage list
  tirage run inventory -n 1e6
  tirage run asianoption -p strike=90..110:5 --tolerance 0.1%
  tirage new mymodel`
	root.Version = version.Tirage
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetHelpFunc(help)
	root.SetFlagErrorFunc(explainFlagError)
	return root
}

// Main runs the command line and returns the exit status.
func Main() int {
	defer headstart.End()
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		first := <-signals
		cancel(interrupted(first.(syscall.Signal)))
		// A second Ctrl-C does not wait for a checkpoint. Schedulers repeat SIGTERM,
		// and timeout(1) sends each signal twice at once, so those do.
		time.Sleep(500 * time.Millisecond)
		signal.Reset(os.Interrupt)
	}()

	stdout := bufio.NewWriterSize(&interruptible{ctx: ctx, to: os.Stdout}, 1<<16)
	root := Commands()
	root.SetOut(stdout)
	err := root.ExecuteContext(ctx)
	if flushErr := stdout.Flush(); err == nil {
		err = flushErr
	}
	if !errors.As(err, new(reported)) {
		printUnless(os.Stderr, err, nil)
	}
	return exitStatus(err)
}

func exitStatus(err error) int {
	if err == nil {
		return 0
	}
	if stop, ok := errors.AsType[interrupted](err); ok {
		return 128 + int(stop)
	}
	if slices.ContainsFunc(parts(err), func(part error) bool { return !errors.Is(part, fault.ErrBadInput) }) {
		return 1
	}
	return 2
}

type interrupted syscall.Signal

func (interrupted) Error() string { return "interrupted" }

// reported is an error that has been printed already.
type reported struct{ error }

func (r reported) Unwrap() error { return r.error }

func printError(w io.Writer, err error) {
	if s, serving := w.(*session); serving {
		s.fail(err)
	} else {
		fmt.Fprintln(w, "tirage:", render.Plain(err.Error()))
	}
}

// printUnless prints each of the errors that were joined, except those that are in printed.
func printUnless(w io.Writer, err, printed error) {
	for _, part := range parts(err) {
		if !errors.Is(printed, part) {
			printError(w, part)
		}
	}
}

// parts undoes errors.Join.
func parts(err error) (all []error) {
	switch err := err.(type) {
	case nil:
	case reported:
		return parts(err.error)
	case interface{ Unwrap() []error }:
		for _, part := range err.Unwrap() {
			all = append(all, parts(part)...)
		}
	default:
		return []error{err}
	}
	return all
}

// family is a command that only has others under it.
func family(use, short string, members ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, Args: cobra.ArbitraryArgs, DisableFlagsInUseLine: true}
	cmd.FParseErrWhitelist.UnknownFlags = true // a mistyped command matters more than its flags
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var names []string
		for _, member := range members {
			names = append(names, member.Name())
		}
		if len(args) > 0 && slices.Contains(names, args[0]) {
			return fault.Inputf("put the flags after the command, as in `%s %s --flag`", cmd.CommandPath(), args[0])
		} else if len(args) > 0 {
			return fault.Input(suggest.Unknown("command", args[0], names))
		}
		cmd.SetOut(cmd.ErrOrStderr())
		return errors.Join(cmd.Help(), fault.Inputf("name a command: %s", strings.Join(names, ", ")))
	}
	cmd.AddCommand(members...)
	return cmd
}

// arguments checks the number of a command's arguments. A negative most means any number.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least {
			return fault.Inputf("an argument is missing; usage: %s", cmd.UseLine())
		}
		if most >= 0 && len(args) > most {
			return fault.Inputf("unexpected argument %q; usage: %s", args[most], cmd.UseLine())
		}
		return nil
	}
}

func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
