package plugin

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/doubles"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

// maxState limits the state of a fold, which must not grow with n.
const maxState = 16 << 20

func malformed(format string, args ...any) error {
	return fmt.Errorf("its plugin returned malformed data: "+format, args...)
}

// withArrays first asks without the numbers of large arrays, if the plugin may remember them.
func withArrays[Response interface{ GetLacksArrays() bool }](s *Session, arrays []*wire.Array, ask func([]*wire.Array) (Response, error)) (Response, error) {
	light := slices.Clone(arrays)
	for i, a := range arrays {
		if s.KeepsArrays && len(a.Numbers) > wire.LargeArray {
			light[i] = &wire.Array{Parameter: a.Parameter, Digest: a.Digest, LeftOut: true}
		}
	}
	response, err := ask(light)
	if err == nil && response.GetLacksArrays() {
		return ask(arrays)
	}
	return response, err
}

// Prepare returns plans for the first of the configurations, at least one.
func (s *Session) Prepare(ctx context.Context, configs []*wire.Config, setup rngapi.State, arrays ...*wire.Array) (*wire.PrepareResponse, error) {
	request := &wire.PrepareRequest{Configs: configs, Arrays: arrays, Setup: wire.NewState(setup)}
	s.history.begin(request)
	return s.prepareAndCheck(ctx, request)
}

func (s *Session) prepareAndCheck(ctx context.Context, request *wire.PrepareRequest) (*wire.PrepareResponse, error) {
	response, err := s.prepare(ctx, request)
	if err != nil || len(response.ChangedVariables) == 0 {
		return response, err
	}
	return response, s.checkHistory(ctx, request, response)
}

func (s *Session) prepare(ctx context.Context, request *wire.PrepareRequest) (*wire.PrepareResponse, error) {
	response, err := withArrays(s, request.Arrays, func(arrays []*wire.Array) (*wire.PrepareResponse, error) {
		return call(ctx, s, wire.ModelClient.Prepare, &wire.PrepareRequest{Configs: request.Configs, Arrays: arrays, Setup: request.Setup, Run: s.run()})
	})
	if err != nil {
		return nil, err
	}
	if err := response.Validate(s.Declaration, len(request.Configs)); err != nil {
		return nil, malformed("%w", err)
	}
	return response, nil
}

// Replicate returns the values by task and output, and where sequential tasks stopped.
func (s *Session) Replicate(ctx context.Context, request *wire.ReplicateRequest) (values []float64, ends []rngapi.State, pools [][]byte, err error) {
	response, err := withArrays(s, request.Arrays, func(arrays []*wire.Array) (*wire.ReplicateResponse, error) {
		request.Arrays, request.Run = arrays, s.run()
		return call(ctx, s, wire.ModelClient.Replicate, request)
	})
	if err != nil {
		return nil, nil, nil, err
	}
	for _, line := range response.Notices {
		s.say(line)
		s.retire()
	}
	if len(response.Notices) > 0 {
		if err := s.checkHistoryAgain(ctx); err != nil {
			return nil, nil, nil, err
		}
	}
	if want := 8 * len(request.Tasks) * len(s.Outputs) * int(request.Count); len(response.Values) != want {
		return nil, nil, nil, malformed("%d bytes of outputs instead of %d", len(response.Values), want)
	}
	asked := 0
	for _, task := range request.Tasks {
		asked += len(task.Pools)
	}
	if len(response.Pools) != asked {
		return nil, nil, nil, malformed("%d pools instead of %d", len(response.Pools), asked)
	}
	if request.Width == 0 {
		if len(response.Ends) != len(request.Tasks) {
			return nil, nil, nil, malformed("%d stream states instead of %d", len(response.Ends), len(request.Tasks))
		}
		for _, end := range response.Ends {
			state, err := end.Parse()
			if err != nil || end.Generator != request.Setup.Generator {
				return nil, nil, nil, malformed("a stream state that is not one of %s", request.Setup.Generator)
			}
			ends = append(ends, state)
		}
	}
	return doubles.Unpack(response.Values), ends, response.Pools, nil
}

// Fold returns a state for each block.
func (s *Session) Fold(ctx context.Context, blocks []*wire.FoldRequest_Block) ([][]byte, error) {
	return inParts(blocks, func(b *wire.FoldRequest_Block) int { return 8 * len(b.Values) },
		func(part []*wire.FoldRequest_Block) ([][]byte, error) {
			response, err := call(ctx, s, wire.ModelClient.Fold, &wire.FoldRequest{Blocks: part})
			return response.GetStates(), err
		}, checkState)
}

// Merge returns a state for each pair.
func (s *Session) Merge(ctx context.Context, pairs []*wire.MergeRequest_Pair) ([][]byte, error) {
	return inParts(pairs, func(p *wire.MergeRequest_Pair) int { return len(p.Earlier) + len(p.Later) },
		func(part []*wire.MergeRequest_Pair) ([][]byte, error) {
			response, err := call(ctx, s, wire.ModelClient.Merge, &wire.MergeRequest{Pairs: part})
			return response.GetStates(), err
		}, checkState)
}

func checkState[Question any](_ Question, state []byte) error {
	if len(state) > maxState {
		return fmt.Errorf("the state of a fold is over the limit of %d MiB; it must not grow with n", maxState>>20)
	}
	return nil
}

// Reduce returns a value for each summary.
func (s *Session) Reduce(ctx context.Context, summaries []*wire.ReduceRequest_Summary) ([]*wire.ReduceResponse_Value, error) {
	return inParts(summaries, func(s *wire.ReduceRequest_Summary) int { return 8*len(s.Covariances) + len(s.State) },
		func(part []*wire.ReduceRequest_Summary) ([]*wire.ReduceResponse_Value, error) {
			response, err := call(ctx, s, wire.ModelClient.Reduce, &wire.ReduceRequest{Summaries: part})
			return response.GetValues(), err
		}, s.checkValue)
}

func (s *Session) checkValue(summary *wire.ReduceRequest_Summary, v *wire.ReduceResponse_Value) error {
	name := s.Estimates[summary.Estimate].Name
	notFinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
	switch v.Undefined = brief(v.Undefined); {
	case v.Undefined != "":
	case len(v.Weights) != 0 && len(v.Weights) != len(summary.Means):
		return malformed("%d weights for the %d outputs of %s", len(v.Weights), len(summary.Means), name)
	case notFinite(v.Mean) || notFinite(v.Variance) || v.Variance < 0 || slices.ContainsFunc(v.Weights, notFinite):
		return malformed("%s is %v with variance %v and weights %v; all must be finite", name, v.Mean, v.Variance, v.Weights)
	case len(v.Weights) == 0 && v.Variance == 0 && !s.Estimates[summary.Estimate].Folds && slices.Max(summary.Covariances) > 0:
		v.Undefined = "its Reduce gives neither Weights nor a Variance"
	}
	return nil
}

// inParts asks its questions in messages of moderate size, and checks for one good answer to each.
func inParts[Question, Answer any](questions []Question, size func(Question) int,
	ask func([]Question) ([]Answer, error), check func(Question, Answer) error,
) ([]Answer, error) {
	var all []Answer
	for len(questions) > 0 {
		count := 0
		for bytes := 0; count < len(questions) && bytes < 1<<20; count++ {
			bytes += 256 + size(questions[count])
		}
		answers, err := ask(questions[:count])
		if err != nil {
			return nil, err
		}
		if len(answers) != count {
			return nil, malformed("%d answers to %d questions", len(answers), count)
		}
		for i, answer := range answers {
			if err := check(questions[i], answer); err != nil {
				return nil, err
			}
		}
		all, questions = append(all, answers...), questions[count:]
	}
	return all, nil
}
