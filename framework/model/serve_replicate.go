package model

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/simulated/timeline"
	"github.com/tirage-sim/tirage/rngapi"
)

func (s *server) Replicate(ctx context.Context, request *wire.ReplicateRequest) (*wire.ReplicateResponse, error) {
	o, known, err := s.orderOf(request.Run, request.Setup, request.Arrays)
	if err != nil || !known {
		return &wire.ReplicateResponse{LacksArrays: true}, err
	}
	size := 8 * len(s.declaration.Outputs) * int(request.Count)
	response := &wire.ReplicateResponse{Values: make([]byte, size*len(request.Tasks))}
	if request.Width == 0 {
		response.Ends = make([]*wire.State, len(request.Tasks))
	}
	var cancelled atomic.Bool
	defer context.AfterFunc(ctx, func() { cancelled.Store(true) })()
	failures := make([]error, len(request.Tasks))
	pools := make([][][]byte, len(request.Tasks))
	var next atomic.Int64
	var cores sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(request.Tasks)) {
		cores.Go(func() {
			for i := int(next.Add(1)) - 1; i < len(request.Tasks); i = int(next.Add(1)) - 1 {
				t := task{request, request.Tasks[i], len(s.declaration.Streams), len(s.declaration.Outputs), &cancelled}
				var end rngapi.State
				end, pools[i], failures[i] = s.runTask(o, t, response.Values[i*size:][:size])
				if request.Width == 0 && failures[i] == nil {
					response.Ends[i] = wire.NewState(end)
				}
			}
		})
	}
	cores.Wait()
	response.Notices, response.Pools = o.run.takeNotices(), slices.Concat(pools...)
	return response, cmp.Or(append(failures, ctx.Err())...)
}

// task is a range of replications of one configuration.
type task struct {
	*wire.ReplicateRequest
	own              *wire.ReplicateRequest_Task
	streams, outputs int
	cancelled        *atomic.Bool
}

// runTask fills in the values of one configuration, and returns where its first stream stands, and its pools.
func (s *server) runTask(o order, t task, values []byte) (end rngapi.State, pools [][]byte, err error) {
	defer reportPanic(&err)
	w, err := newWalker(t, values)
	if err != nil {
		return end, nil, err
	}
	if t.TraceFile != "" {
		file, err := os.Create(t.TraceFile)
		if err != nil {
			return end, nil, err
		}
		defer file.Close()
		w.trace = &timeline.Trace{To: file}
	}
	w.recorder = newRecorder(s.declaration.Tallies, t.own.Pools)
	if err := s.walk(s.needed(o, t.own.Config), w); err != nil {
		return end, nil, err
	}
	pools, err = w.recorder.sketches(t.own.Pools)
	return w.starts[0], pools, err
}

// walker takes one configuration's streams through a range of replications.
type walker struct {
	task
	values     []byte             // by output, and then by replication
	starts     []rngapi.State     // of the next replication
	streams    []rngapi.Lookahead // one for each start
	roles      []*rngapi.Stream
	step, wrap rngapi.Jump
	column     uint64
	done       int             // replications
	trace      *timeline.Trace // nil in the walkers that only check this one
	recorder   *recorder       // nil if the tallies' totals are all that is wanted

	// With Sobol' points.
	seed       uint64
	point      rngapi.Point
	firstIndex uint32 // what point.Index is, less done, throughout this run
}

func newWalker(t task, values []byte) (*walker, error) {
	w := &walker{task: t, values: values, seed: t.own.Seed}
	for _, start := range t.own.Starts {
		state, err := start.Parse()
		if err != nil {
			return nil, err
		}
		w.starts = append(w.starts, state)
	}
	// The padding keeps other cores' streams out of these cache lines.
	w.streams = make([]rngapi.Lookahead, len(w.starts)+2)[1:]
	for role := range t.streams {
		w.roles = append(w.roles, w.streams[role%len(w.starts)].Stream())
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
	for i := range w.starts {
		w.streams[i].Restart(&w.starts[i], twin)
	}
	if w.Scramblings > 0 {
		w.usePoint()
	}
	for i := range out {
		out[i] = math.NaN() // so that an output left unset is reported
	}
	replicate(w.roles, out)
}

// run goes on until count replications are done.
func (w *walker) run(r *ready, count int) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%w, in replication %d", err, w.First+uint64(w.done))
		}
	}()
	defer reportPanic(&err)
	if w.trace != nil {
		timeline.Tracing.Store(w.trace)
		defer timeline.Tracing.Store(nil)
	}
	replicate := r.replicate
	if w.recorder != nil {
		replicate = func(s []*rngapi.Stream, out []float64) {
			w.recorder.section = sketch.SectionOf(w.First+uint64(w.done), uint64(w.Scramblings), int(w.RunBits))
			r.recorded(s, out, w.recorder)
		}
	}
	outputs, values, stride, cancelled := w.outputs, w.values, len(w.values)/8/w.outputs, w.cancelled
	room := make([]float64, 2*outputs+16)[8:]
	out, twin := room[:outputs:outputs], room[outputs:2*outputs:2*outputs]
	for ; w.done < count && !cancelled.Load(); w.done++ {
		w.replicate(replicate, out, false)
		if w.Antithetic {
			w.replicate(replicate, twin, true)
			for k := range out {
				out[k] = (out[k] + twin[k]) * 0.5
			}
		}
		for k, x := range out {
			binary.LittleEndian.PutUint64(values[8*(k*stride+w.done):], math.Float64bits(x))
		}
		if w.Width == 0 {
			w.starts[0] = w.roles[0].State()
			continue
		}
		w.move(w.step)
		w.column++
		if w.column == w.Width && w.Width > 1 {
			w.move(w.wrap)
			w.column = 0
		}
	}
	return nil
}

// again runs the first replications of a task once more. It is nil if that fails.
func (t task) again(r *ready, count int) *walker {
	w, err := newWalker(t, make([]byte, 8*t.outputs*count))
	if err != nil || w.run(r, count) != nil {
		return nil
	}
	return w
}

// differs reports whether two walkers have other values for a replication that both have done, or only one has failed.
func (w *walker) differs(other *walker) bool {
	if w == nil || other == nil {
		return w != other
	}
	size := 8 * min(w.done, other.done)
	for k := range w.outputs {
		ours, theirs := w.values[k*len(w.values)/w.outputs:], other.values[k*len(other.values)/w.outputs:]
		if !doubles.Agree(doubles.Unpack(ours[:size]), doubles.Unpack(theirs[:size])) {
			return true
		}
	}
	return false
}
