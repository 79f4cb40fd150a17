package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/cluster"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

func submitCommand() *cobra.Command {
	return family("submit", "Send a run or study to Slurm as a job array",
		submission(fromFlags, &cobra.Command{
			Use:   "run MODEL --shards N",
			Short: "Run a model in shards on Slurm, and merge them",
			Example: `  tirage submit run inventory -n 1e10 --shards 64 --time 30 --cpus-per-task 8 --out profit.json
  tirage submit run asianoption -n 1e9 --shards 4 --partition gpu --gpus 1 --wait`,
		}),
		submission(fromFile, &cobra.Command{
			Use:     "study FILE.toml --shards N",
			Short:   "Run the experiments of a file in shards on Slurm, and merge them",
			Example: `  tirage submit study examples/policies.toml --shards 16 --sbatch=--account=physics --dry-run`,
		}))
}

// submitter has what `submit run` and `submit study` share.
type submitter struct {
	cluster.Submission
	host         hostFlags
	output       outputFlags
	dryRun, wait bool
}

func submission(source studySource, cmd *cobra.Command) *cobra.Command {
	s, read, flags := new(submitter), source(cmd), cmd.Flags()
	s.host.addAll(flags)
	s.output.add(flags)
	var shards uint64
	addCount(flags, &shards, "shards", "", "split the work into `N` tasks")
	flags.StringVar(&s.Folder, "dir", "", "keep parts, checkpoints and logs in `FOLDER`, which all nodes must see (default one named after the run)")
	flags.StringVar(&s.Request.Partition, "partition", "", "Slurm partition `NAME`")
	flags.StringVar(&s.Request.Time, "time", "", "time `LIMIT` of each task: minutes, H:MM:SS or D-HH:MM:SS")
	flags.StringVar(&s.Request.GPUs, "gpus", "", "GPUs for each task: `N` or TYPE:N")
	flags.IntVar(&s.Request.CPUs, "cpus-per-task", 0, "`N` cores for each task")
	flags.StringArrayVar(&s.Request.Options, "sbatch", nil, "pass `OPTION` to sbatch, as in --sbatch=--mem=2G; may be repeated")
	flags.StringArrayVar(&s.Request.MergeOptions, "merge-sbatch", nil, "pass `OPTION` to sbatch for the merge job alone")
	flags.BoolVar(&s.dryRun, "dry-run", false, "print the scripts and commands, and submit nothing")
	flags.BoolVar(&s.wait, "wait", false, "wait for the jobs, and print the results")
	cmd.Args = arguments(1, 1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, err := read(args[0])
		if err != nil {
			return err
		}
		s.Shards = int(min(shards, 1<<30))
		defer s.Close()
		if err := s.prepare(study); err != nil {
			return err
		}
		return s.submit(cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr())
	}
	return cmd
}

func (s *submitter) prepare(study *settings.Study) error {
	if study.RandomSeeds != nil {
		return fault.Inputf("with a random seed, submitting again could not finish the same run; give an integer, such as %d",
			*study.Experiments[study.RandomSeeds[0]].Seed)
	}
	study.PinData()
	s.Study = study.Study
	if err := s.Open(); err != nil {
		return err
	}
	s.output.out = cmp.Or(s.output.out, s.Results())
	s.TaskFlags = slices.Concat(passOn("registry", s.host.Registry, ""), passOn("device", s.host.Device, "auto"), passOn("threads", s.host.Threads, 0))
	s.MergeFlags = slices.Concat(passOn("registry", s.host.Registry, ""), passOn("out", s.output.out, ""), passOn("report", s.output.report, ""),
		passOn("json", s.output.json, false), passOn("csv", s.output.csv, false))
	return s.output.check(slices.Concat([]string{s.host.Registry, study.Path}, s.Parts(), s.Checkpoints()))
}

// passOn repeats a flag for a job, unless it has its default.
func passOn[T comparable](name string, value, fallback T) []string {
	if value == fallback {
		return nil
	}
	return []string{fmt.Sprintf("--%s=%v", name, value)}
}

func (s *submitter) submit(ctx context.Context, stdout, stderr io.Writer) error {
	var queue cluster.Queue
	var queueErr error
	if !s.dryRun {
		queue, queueErr = s.Queue(ctx)
	}
	missing, err := s.missing(ctx, stderr)
	switch {
	case err != nil:
		return err
	case s.dryRun:
		s.Print(stdout, missing)
		return nil
	case errors.Is(queueErr, fault.ErrBadInput):
		return queueErr
	case missing == nil:
		fmt.Fprintln(stderr, "All shards in", s.Folder, "are done, so they are merged here")
		return s.merge(ctx, stdout, stderr)
	case queueErr != nil:
		return queueErr
	}
	if err := s.Send(ctx, missing, queue, stderr); err != nil {
		return err
	}
	fmt.Fprintln(stderr, "The results go to", s.output.out)
	if !s.wait {
		return nil
	}
	s.Close() // so that failed shards can be submitted again meanwhile
	if err := s.Wait(ctx, stderr); err != nil {
		fmt.Fprintln(stderr, "The jobs go on, and the same command waits for them again")
		return err
	}
	if err := s.Unfinished(); err != nil {
		return err
	}
	return s.merge(ctx, stdout, stderr)
}

// missing and merge each have their own host, so that no plugin idles through the wait.
func (s *submitter) missing(ctx context.Context, stderr io.Writer) ([]int, error) {
	host, err := s.host.open(stderr)
	if err != nil {
		return nil, err
	}
	defer host.Close()
	return host.MissingShards(ctx, s.Study, s.Parts(), s.Checkpoints())
}

func (s *submitter) merge(ctx context.Context, stdout, stderr io.Writer) error {
	host, err := s.host.open(stderr)
	if err != nil {
		return err
	}
	defer host.Close()
	return s.output.merge(ctx, host, s.Parts(), stdout, stderr)
}
