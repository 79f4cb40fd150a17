package stage

import (
	"context"
	"sync"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/place"
	"github.com/tirage-sim/tirage/framework/internal/plugins"
	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/api"
)

// Driver does the work of one experiment. One goroutine calls it, but others may call Save, Progress, Show and Waited.
type Driver struct {
	Setting
	plan   Plan
	runner tally.Runner // one for all runs, which keeps the pace that it has learnt

	extension *plugin.Session // see Extend
	spent     uint64          // see Question.Cost

	asked    int  // of the journal's answers
	compared bool // the model has been compared with the journal's
	probed   bool // the main run has its probe

	mu      sync.Mutex
	main    *Run
	series  map[string][]*Run
	current *Run             // of a question
	earlier store.Experiment // what the checkpoint has of the main run and the series
	journal store.Journal
	watch
}

// Setting is what a driver is given. At most one of Checkpoint, Shards and Dry is set.
type Setting struct {
	Design  *design.Design
	Models  plugins.Loader
	Placer  place.Placer
	Shard   api.Shard
	Lean    bool
	Samples Samples // of the main run

	Checkpoint *store.Part  // to go on from
	Shards     []store.Part // that have all the work, so that it is only merged
	Dry        bool         // the experiment is only checked, and not run
}

// Run is a sample of a design.
type Run struct {
	*design.Design
	Tally *tally.Tally

	placed  *place.Placement
	samples Samples
}

// Samples gets the outputs of every replication of a run, and must not keep them.
type Samples func(config int, replication uint64, outputs []float64) error

// New has no work yet. Close it when done.
func New(s Setting) *Driver {
	return &Driver{Setting: s, series: map[string][]*Run{}, runner: tally.Runner{BatchSize: s.Design.Definition.Tuning.BatchSize}}
}

// Start readies the experiment, and takes over any stored work. A store.Refusal means that that does not fit.
func (s *Driver) Start(ctx context.Context, methods []Method) error {
	chain, err := NewChain(s.Design, methods)
	if err != nil {
		return err
	}
	s.Lean = s.Lean && chain.Cost() == 1 // a step that runs more adds to the configurations
	if s.Checkpoint != nil && s.Checkpoint.Journal != nil {
		s.journal = *s.Checkpoint.Journal
	}
	if s.plan, err = chain.Start(ctx, s, s.Design); err != nil || s.main != nil {
		return err
	}
	return s.checkExperiment()
}

// Finish does the work that is left.
func (s *Driver) Finish(ctx context.Context) (api.Result, error) {
	r, err := s.plan(ctx)
	if s.main != nil && s.main.placed != nil {
		r.Device, r.Lanes = s.main.placed.String(), s.main.placed.Lanes()
	}
	return r, err
}

// Close frees what the main run holds.
func (s *Driver) Close() {
	if s.extension != nil {
		s.extension.Close()
	}
	if s.main != nil && s.main.placed != nil {
		s.main.placed.Close()
	}
}

// Extend has the main run made by another plugin, as design.Design.Extend describes. It comes before Begin, and takes the session over.
func (s *Driver) Extend(model *plugin.Session) { s.extension = model }

// Begin readies the main run. It is called once.
func (s *Driver) Begin(ctx context.Context, d *design.Design) (main *Run, err error) {
	if s.extension != nil {
		if d, err = d.Extend(s.extension); err != nil {
			return nil, err
		}
	}
	main = &Run{Design: d, Tally: d.New(s.Shard.Index, max(s.Shard.Count, 1))}
	if s.Samples != nil {
		main.samples = func(config int, replication uint64, outputs []float64) error {
			return s.Samples(config, replication, outputs[:len(d.Own().Model.Outputs)])
		}
	}
	switch {
	case s.Dry:
		err = s.Placer.Check(ctx, d)
	case s.Shards != nil:
		err = s.mergeMain(ctx, main)
	default:
		if main.placed, err = s.Placer.Place(ctx, d); err != nil {
			return nil, err
		}
		if d.Options.Kept && !d.Entry.Bundled() { // those change only with their versions
			main.Tally.LeaveTrails()
		}
		if err = s.resumeMain(ctx, main); err != nil {
			main.placed.Close()
		}
	}
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.main = main
	return main, nil
}

// Main is the run of Begin.
func (s *Driver) Main() *Run { return s.main }

// Result is that of the main run, as far as it has got.
func (s *Driver) Result(ctx context.Context) (api.Result, error) {
	return infer.Result(ctx, s.main.Design, s.main.Tally, s.Lean)
}

// Keep adds a run to a series, under whose name it is stored. It comes after Begin.
// In a merge it returns ErrNotStored if a shard is from before there was such a series.
func (s *Driver) Keep(ctx context.Context, series string, d *design.Design) (*Run, error) {
	run, index := &Run{Design: d, Tally: d.New(s.Shard.Index, max(s.Shard.Count, 1))}, len(s.series[series])
	if s.Shards != nil {
		if err := s.mergeKept(ctx, run, series, index); err != nil {
			return nil, err
		}
	} else if stored := s.earlier.Series(series); index < len(stored) {
		if err := run.Tally.Restore(stored[index]); err != nil {
			return nil, s.Checkpoint.Damaged(err)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.series[series] = append(s.series[series], run)
	return run, nil
}

// Advance brings a run up to a block. One that is kept holds the device only meanwhile.
func (s *Driver) Advance(ctx context.Context, run *Run, end uint64) (err error) {
	placed := run.placed
	if placed == nil {
		if run.Tally.Has(end) {
			return nil
		}
		if placed, err = s.Placer.Place(ctx, run.Design); err != nil {
			return err
		}
		defer placed.Close()
	}
	defer s.use(placed)()
	s.runner.Tally, s.runner.Backend, s.runner.Samples = run.Tally, placed, run.samples
	if run == s.main {
		if _, err := s.probe(ctx, run, false); err != nil {
			return err
		}
	}
	return s.runner.Advance(ctx, end)
}

// probe runs the first block for the main run's fingerprint, unless it will do so anyway and has no stored work to compare it with.
func (s *Driver) probe(ctx context.Context, main *Run, begun bool) (store.Witness, error) {
	var configs []int
	if t := main.Tally; !s.probed && (t.Begin > 0 || begun) && t.Begin < t.End {
		configs = main.Probed()
	}
	w, err := store.Probe(ctx, main.Design, main.placed, configs)
	s.probed = true
	if len(w.Probe) > 0 {
		main.Tally.AddProbe(w.Probe)
	}
	return w, err
}
