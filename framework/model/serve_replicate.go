package model

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

type runnerKey struct {
	config string
	setup  rngapi.State
}

// runner prepares a configuration once for its many batches.
func (s *server) runner(config *wire.Config, setup rngapi.State) (Plan, error) {
	const kept = 512 // more than the host runs side by side for one experiment
	key := runnerKey{string(doubles.Pack(config.GetValues())), setup}
	s.mu.Lock()
	plan := s.runners[key]
	if plan == nil {
		if s.runners == nil || len(s.runners) == kept {
			s.runners = map[runnerKey]func() (Plan, error){}
		}
		plan = sync.OnceValues(func() (Plan, error) { return s.plan(config, setup) })
		s.runners[key] = plan
	}
	s.mu.Unlock()
	return plan()
}

func (s *server) Replicate(ctx context.Context, request *wire.ReplicateRequest) (*wire.ReplicateResponse, error) {
	setup, err := request.Setup.Parse()
	if err != nil {
		return nil, err
	}
	size := 8 * len(s.declaration.Outputs) * int(request.Count)
	response := &wire.ReplicateResponse{Values: make([]byte, size*len(request.Tasks))}
	if request.Width == 0 {
		response.Ends = make([]*wire.State, len(request.Tasks))
	}
	var cancelled atomic.Bool
	defer context.AfterFunc(ctx, func() { cancelled.Store(true) })()
	var tasks errgroup.Group
	tasks.SetLimit(runtime.GOMAXPROCS(0))
	for i, task := range request.Tasks {
		tasks.Go(func() (err error) {
			defer reportPanic(&err)
			plan, err := s.runner(task.Config, setup)
			if err != nil {
				return err
			}
			w, err := newWalker(request, task, len(s.declaration.Streams))
			if err != nil {
				return err
			}
			if plan.Replicate == nil {
				return errors.New("the model has no Go version")
			}
			w.run(plan.Replicate, len(s.declaration.Outputs), response.Values[i*size:][:size], &cancelled)
			if request.Width == 0 {
				response.Ends[i] = wire.NewState(w.starts[0])
			}
			return ctx.Err()
		})
	}
	return response, tasks.Wait()
}

// walker takes one configuration's streams through a range of replications.
type walker struct {
	*wire.ReplicateRequest
	starts     []rngapi.State // of the next replication
	roles      []*rngapi.Stream
	step, wrap rngapi.Jump
	column     uint64
}

func newWalker(request *wire.ReplicateRequest, task *wire.ReplicateRequest_Task, roles int) (*walker, error) {
	w := &walker{ReplicateRequest: request}
	for _, start := range task.Starts {
		state, err := start.Parse()
		if err != nil {
			return nil, err
		}
		w.starts = append(w.starts, state)
	}
	// The padding keeps other cores' streams out of these cache lines.
	streams := make([]rngapi.Stream, len(w.starts)+2)[1:]
	for role := range roles {
		w.roles = append(w.roles, &streams[role%len(w.starts)])
	}
	if w.Width > 0 {
		g := w.starts[0].Generator()
		first, _ := layout.Stride(g, w.Width, w.First)
		w.move(first)
		w.step, w.wrap = layout.Stride(g, w.Width, 1)
		w.column = w.First % w.Width
	}
	return w, nil
}

func (w *walker) move(jump rngapi.Jump) {
	for i, start := range w.starts {
		w.starts[i] = jump.Apply(start)
	}
}

func (w *walker) replicate(replicate func([]*rngapi.Stream, []float64), out []float64, twin bool) {
	for i, start := range w.starts {
		*w.roles[i] = start.Stream()
		w.roles[i].SetAntithetic(twin)
	}
	for i := range out {
		out[i] = math.NaN() // so that an output left unset is reported
	}
	replicate(w.roles, out)
}

func (w *walker) run(replicate func([]*rngapi.Stream, []float64), outputs int, values []byte, cancelled *atomic.Bool) {
	room := make([]float64, 2*outputs+16)[8:]
	out, twin := room[:outputs:outputs], room[outputs:2*outputs:2*outputs]
	for i := 0; i < int(w.Count) && !cancelled.Load(); i++ {
		w.replicate(replicate, out, false)
		if w.Antithetic {
			w.replicate(replicate, twin, true)
			for k := range out {
				out[k] = (out[k] + twin[k]) * 0.5
			}
		}
		for k, x := range out {
			binary.LittleEndian.PutUint64(values[8*(k*int(w.Count)+i):], math.Float64bits(x))
		}
		if w.Width == 0 {
			w.starts[0] = w.roles[0].State()
			continue
		}
		w.move(w.step)
		if w.column++; w.column == w.Width && w.Width > 1 {
			w.move(w.wrap)
			w.column = 0
		}
	}
}
