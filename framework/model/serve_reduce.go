package model

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/doubles"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

func (s *server) params(config *wire.Config) Params {
	return Params{s.parameters, config.GetValues()}
}

func (s *server) Fold(_ context.Context, request *wire.FoldRequest) (*wire.States, error) {
	response := new(wire.States)
	for _, block := range request.Blocks {
		e := s.estimates[block.Estimate]
		outputs := slices.Collect(slices.Chunk(block.Values, len(block.Values)/len(e.Outputs)))
		response.States = append(response.States, doubles.Pack(e.Fold.Start(s.params(block.Config), outputs)))
	}
	return response, nil
}

func (s *server) Merge(_ context.Context, request *wire.MergeRequest) (*wire.States, error) {
	response := new(wire.States)
	for _, pair := range request.Pairs {
		state := s.estimates[pair.Estimate].Fold.Merge(s.params(pair.Config), doubles.Unpack(pair.Earlier), doubles.Unpack(pair.Later))
		response.States = append(response.States, doubles.Pack(state))
	}
	return response, nil
}

func (s *server) Reduce(_ context.Context, request *wire.ReduceRequest) (*wire.ReduceResponse, error) {
	response := new(wire.ReduceResponse)
	for _, summary := range request.Summaries {
		value, err := s.estimates[summary.Estimate].Reduce(Summary{
			Params:     s.params(summary.Config),
			N:          summary.N,
			Mean:       summary.Means,
			Covariance: slices.Collect(slices.Chunk(summary.Covariances, len(summary.Means))),
			State:      doubles.Unpack(summary.State),
		})
		if err == nil && (math.IsNaN(value.Mean) || math.IsInf(value.Mean, 0)) {
			err = fmt.Errorf("its Reduce gives %v", value.Mean)
		}
		answer := &wire.ReduceResponse_Value{Mean: value.Mean, Weights: value.Weights, Variance: value.Variance}
		if err != nil {
			answer = &wire.ReduceResponse_Value{Undefined: err.Error()}
		}
		response.Values = append(response.Values, answer)
	}
	return response, nil
}
