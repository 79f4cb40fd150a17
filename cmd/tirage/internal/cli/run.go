package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/cluster"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

func runCommand() *cobra.Command {
	cmd := simulation(fromFlags, &cobra.Command{
		Use:   "run MODEL",
		Short: "Run a model, or compare its configurations",
		Example: `  tirage run inventory -n 1e6 --seed 42
  tirage run inventory -p order_up_to=200,198
  tirage run inventory -p reorder_point=50..61 -p order_up_to=156..167 --maximize profit --report policies.html
  tirage run asianoption --estimate value_cv --tolerance 0.01% --json`,
	})
	hide(cmd, "uncertain", "vary", "start", "budget") // they belong to explore and optimize
	return cmd
}

func optimizeCommand() *cobra.Command {
	cmd := simulation(fromSearchFlags, &cobra.Command{
		Use:   "optimize MODEL --maximize|--minimize|--match ESTIMATE --vary NAME=LOW..HIGH...",
		Short: "Search for the best values of some parameters",
		Example: `  tirage optimize inventory --maximize profit --vary reorder_point=0..150 --vary order_up_to=100..300
  tirage optimize inventory --maximize profit --vary reorder_point=0..150 --vary order_up_to=100..300 --subject-to 'fill_rate>=0.99' --budget 1e8 --report search.html`,
	})
	hide(cmd, "uncertain", "scenarios")
	flags := cmd.Flags()
	flags.Lookup("param").Usage = "fix `NAME=VALUE`"
	flags.Lookup("n").Usage = "replications of each finalist: `N` as 1000000, 1e6 or 2^20 (default a share of the budget)"
	for _, name := range []string{"irn", "baseline", "shard"} { // they are refused with their reasons
		flags.Lookup(name).Hidden = true
	}
	return cmd
}

// fromSearchFlags is fromFlags for an experiment that must vary something.
func fromSearchFlags(cmd *cobra.Command) func(string) (*settings.Study, error) {
	read := fromFlags(cmd)
	return func(model string) (*settings.Study, error) {
		study, err := read(model)
		if err == nil && study.Experiments[0].Vary == nil {
			return nil, fault.Inputf("say what to search with --vary NAME=LOW..HIGH")
		}
		return study, err
	}
}

func studyCommand() *cobra.Command {
	return simulation(fromFile, &cobra.Command{
		Use:   "study FILE.toml",
		Short: "Run the experiments of a file on one device context",
		Example: `  tirage study examples/mixed.toml
  tirage study examples/policies.toml --out policies.json --report policies.html`,
	})
}

// simulator has what `run` and `study` share.
type simulator struct {
	host                       hostFlags
	output                     outputFlags
	shard, checkpoint, samples string
}

func simulation(source studySource, cmd *cobra.Command) *cobra.Command {
	s, read, flags := new(simulator), source(cmd), cmd.Flags()
	s.host.addAll(flags)
	flags.StringVar(&s.shard, "shard", "", "run part `I/N` into --out, counting from 0; auto asks Slurm, MPI or Kubernetes. "+
		cluster.Placeholder+" in a file's name becomes I")
	flags.StringVar(&s.checkpoint, "checkpoint", "", "save progress in `FILE`, and resume from it if it exists")
	flags.StringVar(&s.samples, "samples", "", "write every replication's outputs to `FILE.csv`, or - to print only them")
	s.output.add(flags)
	cmd.Args = arguments(1, 1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, err := read(args[0])
		if err != nil {
			return err
		}
		options, err := s.options(study)
		if err != nil {
			return err
		}
		return s.run(cmd.Context(), cmd.OutOrStdout(), consoleOf(cmd), study, options)
	}
	return cmd
}

func (s *simulator) options(study *settings.Study) (options framework.RunOptions, err error) {
	if s.shard != "" {
		if options.Shard, err = cluster.ResolveShard(s.shard, os.Getenv, &s.output.out, &s.checkpoint, &s.samples); err != nil {
			return options, err
		}
		switch {
		case s.output.out == "":
			return options, fault.Inputf("a shard needs --out FILE, for `tirage merge` to read")
		case s.output.report != "":
			return options, fault.Inputf("a shard is only part of a run; give --report to `tirage merge`")
		case study.RandomSeeds != nil:
			return options, fault.Inputf("with a random seed each shard would pick its own; give them all the same integer")
		}
	}
	if s.checkpoint != "" && study.RandomSeeds != nil {
		return options, fault.Inputf("with a random seed the same command could not resume from the checkpoint; give an integer")
	}
	samplesFile := s.samples
	if s.samples == "-" {
		samplesFile = ""
		if s.output.json || s.output.csv {
			return options, fault.Inputf("--samples - takes standard output; store the results with --out")
		}
	}
	if err := keepsWork(samplesFile); err != nil {
		return options, err
	}
	s.output.shard, s.output.fromLauncher = options.Shard, strings.EqualFold(s.shard, "auto")
	options.Checkpoint = s.checkpoint
	return options, s.output.check([]string{s.host.Registry, study.Path}, s.checkpoint, samplesFile)
}

func (s *simulator) run(ctx context.Context, stdout io.Writer, stderr console, study *settings.Study, options framework.RunOptions) error {
	for _, i := range study.RandomSeeds {
		fmt.Fprintf(stderr, "Picked the seed %d for %s\n", *study.Experiments[i].Seed, render.Plain(study.Experiments[i].Model))
	}
	host, release, err := stderr.host(&s.host)
	if err != nil {
		return err
	}
	defer release()
	finishSamples, err := s.startSamples(ctx, host, stdout, study, &options)
	if err != nil {
		return err
	}
	var failures []error
	options.Progress = stderr.show
	options.Failed = func(experiment int, err error) {
		failures = append(failures, err)
		printError(stderr, study.Locate(experiment, err))
	}
	api.ExtrasOf(&options).Lean = s.output.streamed()
	results, err := host.RunStudy(ctx, study.Study, options)
	if s.output.streamed() {
		defer collectSooner(results)()
	}
	stderr.clear()
	warn(stderr, results)
	printUnless(stderr, err, errors.Join(failures...))
	suggestInspection(stderr, s.host, results, err)
	if err != nil && ctx.Err() != nil && s.checkpoint != "" && results != nil {
		fmt.Fprintln(stderr, "The same command resumes from", s.checkpoint)
	}

	keep := anySucceeded(results) && (err == nil || ctx.Err() == nil)
	late := finishSamples(keep)
	if keep {
		late = errors.Join(late, s.output.store(results))
	} else if anySucceeded(results) && s.shard == "" && s.checkpoint == "" {
		late = errors.Join(late, s.output.rescue(stderr, results))
	}
	if anySucceeded(results) && s.samples != "-" {
		late = errors.Join(late, s.output.print(stdout, results))
	}
	if late != nil {
		printError(stderr, late)
	}
	if err = errors.Join(err, late); err != nil {
		return reported{err}
	}
	return nil
}
