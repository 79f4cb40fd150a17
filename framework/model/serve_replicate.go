package model

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

type runnerKey struct {
	config string // with its arrays and elements
	setup  rngapi.State
}

// runner prepares a configuration once for its many batches.
func (s *server) runner(request *wire.ReplicateRequest, config *wire.Config, given arrays, setup rngapi.State) (Plan, error) {
	const kept = 512 // more than the host runs side by side for one experiment
	identity := doubles.Pack(config.GetValues())
	for _, a := range request.Arrays {
		identity = fmt.Appendln(identity, a.Parameter, a.Digest)
	}
	for _, e := range config.GetElements() {
		identity = fmt.Appendln(identity, e.Parameter, e.Index, e.Value)
	}
	key := runnerKey{string(identity), setup}
	s.mu.Lock()
	plan := s.runners[key]
	if plan == nil {
		if s.runners == nil || len(s.runners) == kept {
			s.runners = map[runnerKey]func() (Plan, error){}
		}
		plan = sync.OnceValues(func() (Plan, error) { return s.lastingPlan(config, given, setup) })
		s.runners[key] = plan
	}
	s.mu.Unlock()
	return plan()
}

// lastingPlan lets the plans of a sweep share large arrays. Prepare may change
// what it is given, so a trial on copies first shows which ones it leaves alone.
func (s *server) lastingPlan(config *wire.Config, given arrays, setup rngapi.State) (Plan, error) {
	lent := given.clone()
	plan, err := s.plan(config, lent, setup)
	if err != nil || !slices.ContainsFunc(given, func(v arrayValue) bool { return v.len() > wire.LargeArray }) {
		return plan, err
	}
	for i, v := range given {
		if lent[i].equal(v) {
			lent[i] = v
		} else {
			lent[i] = v.clone()
		}
	}
	return s.plan(config, lent, setup)
}

func (s *server) Replicate(ctx context.Context, request *wire.ReplicateRequest) (*wire.ReplicateResponse, error) {
	setup, err := request.Setup.Parse()
	if err != nil {
		return nil, err
	}
	given, ok := s.arraysOf(request.Arrays)
	if !ok {
		return &wire.ReplicateResponse{LacksArrays: true}, nil
	}
	size := 8 * len(s.declaration.Outputs) * int(request.Count)
	response := &wire.ReplicateResponse{Values: make([]byte, size*len(request.Tasks))}
	if request.Width == 0 {
		response.Ends = make([]*wire.State, len(request.Tasks))
	}
	var cancelled atomic.Bool
	defer context.AfterFunc(ctx, func() { cancelled.Store(true) })()
	failures := make([]error, len(request.Tasks))
	var next atomic.Int64
	var cores sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(request.Tasks)) {
		cores.Go(func() {
			for i := int(next.Add(1)) - 1; i < len(request.Tasks); i = int(next.Add(1)) - 1 {
				var end rngapi.State
				end, failures[i] = s.runTask(request, request.Tasks[i], given, setup, response.Values[i*size:][:size], &cancelled)
				if request.Width == 0 && failures[i] == nil {
					response.Ends[i] = wire.NewState(end)
				}
			}
		})
	}
	cores.Wait()
	return response, cmp.Or(append(failures, ctx.Err())...)
}

// runTask fills in the values of one configuration, and returns where its first stream stands.
func (s *server) runTask(request *wire.ReplicateRequest, task *wire.ReplicateRequest_Task, given arrays, setup rngapi.State,
	values []byte, cancelled *atomic.Bool,
) (end rngapi.State, err error) {
	defer reportPanic(&err)
	plan, err := s.runner(request, task.Config, given, setup)
	if err != nil {
		return end, err
	}
	w, err := newWalker(request, task, len(s.declaration.Streams))
	if err != nil {
		return end, err
	}
	if plan.Replicate == nil {
		return end, errors.New("the model has no Go version")
	}
	if err := w.run(plan.Replicate, len(s.declaration.Outputs), values, cancelled); err != nil {
		return end, fmt.Errorf("%w, in replication %d", err, w.First+uint64(w.done))
	}
	return w.starts[0], nil
}

// walker takes one configuration's streams through a range of replications.
type walker struct {
	*wire.ReplicateRequest
	starts     []rngapi.State // of the next replication
	roles      []*rngapi.Stream
	step, wrap rngapi.Jump
	column     uint64
	done       int // replications

	// With Sobol' points.
	seed       uint64
	point      rngapi.Point
	firstIndex uint32 // what point.Index is, less done, throughout this run
}

func newWalker(request *wire.ReplicateRequest, task *wire.ReplicateRequest_Task, roles int) (*walker, error) {
	w := &walker{ReplicateRequest: request, seed: task.Seed}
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
	if w.Scramblings > 0 {
		w.usePoint()
	}
	for i := range out {
		out[i] = math.NaN() // so that an output left unset is reported
	}
	replicate(w.roles, out)
}

func (w *walker) run(replicate func([]*rngapi.Stream, []float64), outputs int, values []byte, cancelled *atomic.Bool) (err error) {
	defer reportPanic(&err)
	room := make([]float64, 2*outputs+16)[8:]
	out, twin := room[:outputs:outputs], room[outputs:2*outputs:2*outputs]
	for ; w.done < int(w.Count) && !cancelled.Load(); w.done++ {
		w.replicate(replicate, out, false)
		if w.Antithetic {
			w.replicate(replicate, twin, true)
			for k := range out {
				out[k] = (out[k] + twin[k]) * 0.5
			}
		}
		for k, x := range out {
			binary.LittleEndian.PutUint64(values[8*(k*int(w.Count)+w.done):], math.Float64bits(x))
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
	return nil
}
