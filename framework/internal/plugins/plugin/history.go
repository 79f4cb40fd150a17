package plugin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// A Prepare that changes variables of its process may give a plan that depends on the
// configurations before it, as when it fills a table only the first time. Only a new process can tell.

// history is what a session has compared with new processes.
type history struct {
	mu       sync.Mutex
	first    *wire.Config
	latest   *wire.PrepareRequest
	again    bool             // it has been asked once more
	varied   map[setting]bool // in which a compared configuration differed from the first
	compared int
}

// setting is a parameter, or one more than the index of its element.
type setting struct{ parameter, element uint32 }

const (
	mostCompared         = 8
	comparedReplications = 64
)

func (h *history) begin(request *wire.PrepareRequest) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.latest = request
	if h.first == nil && len(request.Configs) > 0 {
		h.first, h.varied = request.Configs[0], map[setting]bool{}
	}
}

func settings(config *wire.Config) map[setting]float64 {
	all := map[setting]float64{}
	for i, x := range config.Values {
		all[setting{uint32(i), 0}] = x
	}
	for _, e := range config.Elements {
		all[setting{e.Parameter, e.Index + 1}] = e.Value
	}
	return all
}

// pick returns the indexes of few configurations, among which each setting that varies has a new value.
// If other sessions have used the process, even the first configuration is in doubt.
func (h *history) pick(configs []*wire.Config, shared bool) (picked []int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	first := settings(h.first)
	for i := len(configs) - 1; i >= 0 && h.compared < mostCompared; i-- {
		isNew := shared && h.compared == 0 || h.again && i == 0 && len(configs) > 1 // any may have run first
		for s, x := range settings(configs[i]) {
			if was, set := first[s]; (!set || x != was) && !h.varied[s] {
				h.varied[s], isNew = true, true
			}
		}
		if isNew {
			picked, h.compared = append(picked, i), h.compared+1
		}
	}
	return picked
}

// checkHistory fails if a plan is not what its configuration would get alone.
func (s *Session) checkHistory(ctx context.Context, request *wire.PrepareRequest, response *wire.PrepareResponse) error {
	shared := s.retire()
	names := brief(strings.Join(response.ChangedVariables, ", "))
	const mend = "keep what depends on parameters in unexported fields of Params"
	for _, i := range s.history.pick(request.Configs[:len(response.Plans)], shared) {
		one := &wire.PrepareRequest{Configs: request.Configs[i : i+1], Arrays: request.Arrays, Setup: request.Setup}
		switch verdict, err := s.compareAlone(ctx, one, response.Plans[i].Digest); {
		case err != nil:
			return err
		case verdict == otherOutputs: // not bad input, which a search would take for the refusal of one configuration
			return fmt.Errorf("%w, since it keeps %s from one to the next; %s", wire.ErrHistory, names, mend)
		case verdict == otherData:
			s.say(fmt.Sprintf("its Prepare keeps %s from one configuration to the next. The first replications are as they would be alone, "+
				"but an effect on rare events would pass unseen; %s", names, mend))
		}
	}
	return nil
}

// checkHistoryAgain is for a model whose replications may have left something behind.
func (s *Session) checkHistoryAgain(ctx context.Context) error {
	h := &s.history
	h.mu.Lock()
	request, done := h.latest, h.again
	if !done {
		h.again, h.compared = true, 0
		clear(h.varied)
	}
	h.mu.Unlock()
	if done || request == nil {
		return nil
	}
	_, err := s.prepareAndCheck(ctx, request)
	return err
}

type verdict int

const (
	same verdict = iota
	otherData
	otherOutputs
)

// compareAlone prepares one configuration in a new process. Unless its digest is the given one, both run some replications.
func (s *Session) compareAlone(ctx context.Context, one *wire.PrepareRequest, digest uint64) (verdict, error) {
	alone, err := s.pool.openAlone(ctx, s.command)
	if err != nil {
		return same, err
	}
	defer alone.Close()
	response, err := alone.prepare(ctx, one)
	if errors.Is(err, fault.ErrBadInput) {
		return otherOutputs, nil
	} else if err != nil {
		return same, err
	}
	known := digest != 0 && response.Plans[0].Digest != 0
	if known && response.Plans[0].Digest == digest || !response.Plans[0].RunsOnHost {
		return same, nil
	}
	var values [2][]float64
	for i, session := range []*Session{s, alone} {
		values[i], _, _, err = session.Replicate(ctx, &wire.ReplicateRequest{ // all from one stream, so that any generator will do
			Tasks: []*wire.ReplicateRequest_Task{{Config: one.Configs[0], Starts: []*wire.State{one.Setup}}},
			Setup: one.Setup, Arrays: one.Arrays, Count: comparedReplications,
		})
		if err != nil && !errors.Is(err, ErrFailed) { // where both fail, the run itself will say why
			return same, err
		}
	}
	ours, theirs := slices.Collect(slices.Chunk(values[0], comparedReplications)), slices.Collect(slices.Chunk(values[1], comparedReplications))
	switch {
	case !slices.EqualFunc(ours, theirs, doubles.Agree):
		return otherOutputs, nil
	case known:
		return otherData, nil
	}
	return same, nil
}
