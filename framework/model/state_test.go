package model

import (
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

type sharer struct {
	X    float64 `default:"1"`
	own  []float64
	memo map[int]float64
}

type sharerByHand struct {
	X float64 `default:"1"`
}

// translated stands for generated code. Its first output is what replicate gives.
func translated(refusal string, shared map[string]any, prepare func(*sharer), replicate func(p *sharer, u float64) float64) Translated[sharer] {
	return Translated[sharer]{
		Spec:  Spec[sharer]{Streams: []string{"a"}, Outputs: []string{"x"}, Kernel: Kernel{Source: "replicate"}},
		Facts: derived.Facts{Refusal: refusal, OfPrepare: shared, OfReplicate: shared, Places: map[string]string{"p.own": "m.go:7"}},
		Prepare: func(p *sharer, _ *rngapi.Stream) (Plan, error) {
			prepare(p)
			return Plan{Replicate: func(s []*rngapi.Stream, out []float64) { out[0] = replicate(p, s[0].Uniform()) }}, nil
		},
	}
}

// sweep runs as a host does, in three batches, and returns each configuration's last output and the notices.
func sweep(t *testing.T, s *server, number uint64, xs ...float64) (last []float64, notices string, err error) {
	const count = 256
	run := &wire.Run{Number: number, Oldest: number}
	asked := &wire.PrepareRequest{Setup: setupState, Run: run}
	request := &wire.ReplicateRequest{Setup: setupState, Run: run, Count: count, Width: 1}
	for _, x := range xs {
		config := &wire.Config{Values: []float64{x}}
		asked.Configs = append(asked.Configs, config)
		request.Tasks = append(request.Tasks, &wire.ReplicateRequest_Task{Config: config, Starts: []*wire.State{setupState}})
	}
	for ; request.First < 3*count; request.First += count {
		if _, err := s.Prepare(t.Context(), asked); err != nil {
			return nil, notices, err
		}
		response, err := s.Replicate(t.Context(), request)
		if err != nil {
			return nil, notices, err
		}
		last, notices = nil, notices+strings.Join(response.Notices, "\n")
		for values := range slices.Chunk(doubles.Unpack(response.Values), count) {
			last = append(last, values[count-1])
		}
	}
	return last, notices, nil
}

func TestEachRunPreparesEachConfigurationOnce(t *testing.T) {
	file, calls := 0.0, 0
	m := translated("", nil, func(p *sharer) { p.own, calls = []float64{file * p.X}, calls+1 }, func(p *sharer, _ float64) float64 { return p.own[0] })
	m.OfPrepare = map[string]any{"calls": &calls}
	s := serve(t, m)
	for number := range uint64(3) {
		file++
		got, notices, err := sweep(t, s, number+1, 1, 2, 3, 2)
		if !slices.Equal(got, []float64{file, 2 * file, 3 * file, 2 * file}) || calls != 3*int(file) || notices != "" || err != nil {
			t.Errorf("run %d: %v after %d calls; %s%v", number, got, calls, notices, err)
		}
	}
	if len(s.configs) != 3 {
		t.Errorf("%d configurations are kept", len(s.configs))
	}
}

func TestAPrepareThatSpoilsOtherPlansIsRunAgainOrRefused(t *testing.T) {
	var scale float64
	var closure func() float64
	buffer, spare, pointer := []float64{0}, make([]float64, 0, 1), new(atomic.Pointer[float64])
	read := func(*sharer, float64) float64 { return scale }
	own := func(p *sharer, _ float64) float64 { return p.own[0] }
	set := func(x float64) { scale = x }
	for name, m := range map[string]Model{
		"a number":   translated("", map[string]any{"scale": &scale}, func(p *sharer) { scale = p.X }, read),
		"a buffer":   translated("", map[string]any{"buffer": &buffer}, func(p *sharer) { p.own, buffer[0] = buffer, p.X }, own),
		"spare room": translated("", map[string]any{"spare": &spare}, func(p *sharer) { p.own = append(spare, p.X) }, own),
		"an atomic": translated("no", map[string]any{"pointer": &pointer}, func(p *sharer) { pointer.Store(&p.X) },
			func(*sharer, float64) float64 { return *pointer.Load() }),
		"a new closure": translated("no", map[string]any{"closure": &closure}, func(p *sharer) { closure = func() float64 { return p.X } },
			func(*sharer, float64) float64 { return closure() }),
		"an old closure": translated("no", map[string]any{"set": &set}, func(p *sharer) { set(p.X) }, read),
		"by hand": Spec[sharerByHand]{Streams: []string{"a"}, Outputs: []string{"x"}, Prepare: func(p sharerByHand, _ *rngapi.Stream) (Plan, error) {
			scale = p.X
			return Plan{Replicate: func(_ []*rngapi.Stream, out []float64) { out[0] = scale }}, nil
		}},
	} {
		if got, notices, err := sweep(t, serve(t, m), 1, 7); !slices.Equal(got, []float64{7}) || notices != "" || err != nil {
			t.Errorf("%s, alone: %v; %s%v", name, got, notices, err)
		}
		want := []float64{1, 2, 3, 7} // the last puts back what was there
		got, notices, err := sweep(t, serve(t, m), 1, want...)
		if name == "an old closure" || name == "by hand" { // no fingerprint shows when these are spoiled
			if !errors.Is(err, fault.ErrBadInput) || !strings.Contains(err.Error(), "its Prepare changes what the replications") {
				t.Errorf("%s: %v, %v", name, got, err)
			}
		} else if !slices.Equal(got, want) || !strings.Contains(notices, "take turns") || err != nil {
			t.Errorf("%s: %v; %s%v", name, got, notices, err)
		}
	}
}

func TestALateChangeToALargeTableIsSeen(t *testing.T) {
	table := make([]float64, mostWatched/16)
	prepare := func(p *sharer) {
		if p.X > 5 {
			table[9] = p.X
		}
	}
	m := translated("", map[string]any{"table": &table}, prepare, func(p *sharer, _ float64) float64 {
		if p.X > 5 {
			return table[9]
		}
		return p.X
	})
	want := []float64{1, 2, 3, 4, 5, 6, 7}
	if got, notices, err := sweep(t, serve(t, m), 1, want...); !slices.Equal(got, want) || err != nil {
		t.Errorf("%v; %s%v", got, notices, err)
	}
}

func TestALawThatIsUsedAgainIsPackedAgain(t *testing.T) {
	law := new(distapi.Exponential)
	s := serve(t, Spec[sharerByHand]{Streams: []string{"a"}, Outputs: []string{"x"}, Prepare: func(p sharerByHand, _ *rngapi.Stream) (plan Plan, err error) {
		*law, err = distapi.NewExponential(p.X)
		return Plan{Tables: map[string]distapi.Prepared{"law": law}}, err
	}})
	request := &wire.PrepareRequest{Setup: setupState, Run: &wire.Run{Number: 1}}
	for _, x := range []float64{1, 2, 3} { // each request repeats the earlier ones, in another place
		request.Configs = slices.Insert(request.Configs, 0, &wire.Config{Values: []float64{x}}, &wire.Config{Values: []float64{x + 0.5}})
		response, err := s.Prepare(t.Context(), request)
		if err != nil {
			t.Fatal(err)
		}
		for i, plan := range response.Plans {
			if got, want := response.Tables[plan.Data[0].Tables[0]].Reals, request.Configs[i].Values; !slices.Equal(got, want) {
				t.Errorf("the rate is %v, want %v", got, want)
			}
		}
	}
}

func TestEstimatesMayNotReadWhatEachPrepareSets(t *testing.T) {
	var discount float64
	m := translated("", map[string]any{"discount": &discount}, func(p *sharer) { discount = p.X }, func(*sharer, float64) float64 { return 0 })
	m.OfEstimates = m.OfPrepare
	if _, _, err := sweep(t, serve(t, m), 1, 3); err != nil {
		t.Error(err)
	}
	if _, _, err := sweep(t, serve(t, m), 1, 1, 2); err == nil || !strings.Contains(err.Error(), "its estimates read discount") {
		t.Error(err)
	}
}

func TestWhatReplicationsChangeIsSeen(t *testing.T) {
	var mu sync.Mutex
	var count atomic.Int64
	pool := sync.Pool{New: func() any { return new(float64) }}
	const refused, warned = "it changes Params, Streams or a variable of a package", "The results are right only if"
	for name, c := range map[string]struct {
		shared    map[string]any
		replicate func(p *sharer, u float64) float64
		want      string
	}{
		"a sum":      {nil, func(p *sharer, u float64) float64 { p.own[0] += u; return p.own[0] }, "m.go:7: " + refused},
		"a record":   {nil, func(p *sharer, u float64) float64 { p.own[0] = max(p.own[0], u); return p.own[0] }, refused},
		"an atomic":  {map[string]any{"count": &count}, func(*sharer, float64) float64 { return float64(count.Add(1)) }, refused},
		"scratch":    {nil, func(p *sharer, u float64) float64 { p.own[0] = u; return p.X + p.own[0] - u }, refused},
		"a pool":     {map[string]any{"pool": &pool}, func(p *sharer, _ float64) float64 { pool.Put(pool.Get()); return p.X }, ""},
		"a copy":     {nil, func(p *sharer, _ float64) float64 { q := *p; q.X++; return q.X - 1 }, ""},
		"a rare sum": {nil, func(p *sharer, u float64) float64 { return rarely(&p.own[0], u) }, refused},
		"a cache": {map[string]any{"mu": &mu}, func(p *sharer, u float64) float64 {
			mu.Lock()
			defer mu.Unlock()
			p.memo[int(1000*u)] = p.X
			return p.memo[int(1000*u)]
		}, warned},
	} {
		prepare := func(p *sharer) { p.own, p.memo = []float64{0}, map[int]float64{} }
		xs := []float64{1, 2}
		if c.want != warned && c.want != "" {
			xs = xs[:1]
		}
		got, notices, err := sweep(t, serve(t, translated("no", c.shared, prepare, c.replicate)), 1, xs...)
		if errors.Is(err, fault.ErrBadInput) {
			got, notices = xs, err.Error()
		}
		if !doubles.Agree(got, xs) || !strings.Contains(notices, c.want) || c.want == "" && notices != "" {
			t.Errorf("%s: %v; %s; %v", name, got, notices, err)
		}
	}
}

func TestAChangeThatIsPutBackIsKeptFromOtherCores(t *testing.T) {
	var inside atomic.Int64
	m := translated("no", nil, func(*sharer) {}, func(p *sharer, _ float64) float64 {
		defer inside.Add(-1)
		count := inside.Add(1)
		runtime.Gosched()
		return float64(count)
	})
	m.Suspect = "p.own"
	if got, notices, err := sweep(t, serve(t, m), 1, 1, 2, 3, 4); !slices.Equal(got, []float64{1, 1, 1, 1}) || !strings.Contains(notices, "one core") || err != nil {
		t.Errorf("%v; %s; %v", got, notices, err)
	}
}

func rarely(sum *float64, u float64) float64 {
	if u > 0.99 {
		*sum++
	}
	return *sum
}

func TestAFingerprintFollowsValuesAndNotAddresses(t *testing.T) {
	type node struct {
		next   *node
		byName map[string]*node
		held   any
		when   time.Time
		rows   [][]float64
		small  struct {
			set   bool
			count int
		}
		cache *sync.Map
	}
	build := func() *node {
		n := &node{byName: map[string]*node{}, held: []int{1}, rows: [][]float64{{0}}, cache: new(sync.Map)}
		for _, name := range strings.Fields("a b c d e f g h i") {
			n.byName[name] = &node{next: n, byName: n.byName, held: name}
		}
		return n
	}
	digest := func(n *node) uint64 { return variables{"n": reflect.ValueOf(&n).Elem()}.fingerprint().digest() }
	for i, change := range []func(*node){
		func(n *node) { n.byName["e"].held = "x" },
		func(n *node) { n.byName["e"].next = nil },
		func(n *node) { n.held.([]int)[0]++ },
		func(n *node) { n.when = n.when.Add(time.Hour) },
		func(n *node) { n.rows[0][0] = math.Copysign(0, -1) },
		func(n *node) { n.small.set = true },
		func(n *node) { n.cache.Store(1, 2) },
	} {
		n := build()
		before := digest(n)
		change(n)
		if before != digest(build()) || before == digest(n) {
			t.Errorf("change %d: %x, then %x, and %x for a twin", i, before, digest(n), digest(build()))
		}
	}
}
