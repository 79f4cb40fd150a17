//go:build linux

package faults

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

// unrulyParams choose a fault at run time, so that one kernel has them all.
type unrulyParams struct {
	Fault  string `default:"none" choices:"none,nan,infinity,divide,stray,hang,panic,throw,exit,kill,print"`
	In     string `default:"replicate" choices:"prepare,replicate,reduce"`
	Length int    `default:"1"`
	Zero   int    `default:"0"`
}

// unrulyKernel has the first faults, by their place among the choices.
const unrulyKernel = `
void replicate(const Params *p, const Streams *s, Outputs *out) {
    double u = uniform(s->u);
    out->x = u + p->array[p->array_length - 1];
    if (u < 0.999) return;
    if (p->action == 1 || p->action == 6) out->x = NAN;
    if (p->action == 2) out->x = 1.0 / p->zero;
    if (p->action == 3) out->x = (int)(1000 * u) / p->zero;
    if (p->action == 4) out->x = p->array[(long)(u * 0x1p55)];
    if (p->action == 5) for (volatile int i = 0; i == p->zero;) {}
}`

// serveUnruly is a model that goes wrong in about one replication of a thousand,
// or in another call. It notes each start of its process in the file "starts".
func serveUnruly() {
	if starts, err := os.OpenFile("starts", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644); err == nil {
		fmt.Fprintln(starts, os.Getpid())
	}
	faults := strings.Split(reflect.TypeFor[unrulyParams]().Field(0).Tag.Get("choices"), ",")
	mean := model.Mean("x", "x", "")
	reduce := mean.Reduce
	mean.Reduce = func(s model.Summary) (model.Value, error) {
		if s.Params.Number("in") == 2 {
			misbehave(faults[int(s.Params.Number("fault"))])
		}
		return reduce(s)
	}
	model.Serve(model.Spec[unrulyParams]{
		Name: "unruly", Streams: []string{"u"}, Outputs: []string{"x"}, Estimates: []model.Estimate{mean},
		Kernel: model.Kernel{Source: unrulyKernel},
		Prepare: func(p unrulyParams, _ *rngapi.Stream) (model.Plan, error) {
			if p.In == "prepare" {
				misbehave(p.Fault)
			}
			array := make([]float64, p.Length)
			array[p.Length-1] = float64(p.Length)
			return model.Plan{
				Arrays: map[string][]float64{"array": array}, Integers: map[string]int{"action": slices.Index(faults, p.Fault)},
				Replicate: func(s []*rngapi.Stream, out []float64) {
					u := s[0].Uniform()
					out[0] = u + array[p.Length-1]
					if u >= 0.999 && p.In == "replicate" {
						out[0] += misbehave(p.Fault)
					}
				},
			}, nil
		},
	})
}

func misbehave(fault string) float64 {
	switch fault {
	case "nan":
		return math.NaN()
	case "infinity":
		return math.Inf(1)
	case "hang":
		_ = os.WriteFile("hanging", nil, 0o644)
		time.Sleep(time.Hour)
	case "panic":
		panic("out of cheese")
	case "throw": // where nothing can recover, after much output
		log.Print(strings.Repeat("chatter\n", 10_000))
		go panic("out of cheese")
		time.Sleep(time.Hour)
	case "exit":
		log.Fatal("out of cheese")
	case "kill":
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
	case "print":
		fmt.Println("still here")
		time.Sleep(100 * time.Millisecond)
	}
	return 0
}

// forger speaks the protocol without package model, and spoils the answer that FORGE names.
type forger struct {
	wire.UnimplementedModelServer
	forge   string
	batches atomic.Int32
}

func serveForger() {
	f := &forger{forge: os.Getenv("FORGE")}
	handshake := wire.Handshake()
	switch f.forge {
	case "older":
		handshake.ProtocolVersion--
	case "newer":
		handshake.ProtocolVersion++
	}
	goplugin.Serve(&goplugin.ServeConfig{
		HandshakeConfig: handshake, Plugins: wire.Plugins(f), GRPCServer: goplugin.DefaultGRPCServer, Logger: hclog.NewNullLogger(),
	})
}

func (f *forger) Describe(context.Context, *wire.DescribeRequest) (*wire.Declaration, error) {
	d := &wire.Declaration{Streams: []string{"u"}, Outputs: []string{"x"}, Estimates: []*wire.Estimate{{Name: "x", Outputs: []string{"x"}}}}
	switch f.forge {
	case "mute":
		time.Sleep(time.Hour)
	case "empty":
		d.Reset()
	case "name":
		d.Streams[0] = strings.Repeat("u;\n", 1e6)
	case "choice":
		d.Parameters = []*wire.Parameter{{Name: "c", Type: wire.Parameter_CHOICE, Choices: []string{"a"}, Default: 7}}
	case "rubbish":
		d.ProtoReflect().SetUnknown([]byte{0xff, 0xff})
	case "extended":
		d.ProtoReflect().SetUnknown(protowire.AppendVarint(protowire.AppendTag(nil, 99, protowire.VarintType), 1))
	case "state", "unfolded":
		d.Estimates[0].Folds = true
	}
	return d, nil
}

func (f *forger) Prepare(context.Context, *wire.PrepareRequest) (*wire.PrepareResponse, error) {
	r := &wire.PrepareResponse{Plans: []*wire.Plan{{RunsOnHost: true}}}
	switch f.forge {
	case "planless":
		r.Plans = nil
	case "table":
		r.Plans[0].Data = []*wire.Datum{{Name: "a", Type: wire.Datum_ARRAY, Tables: []uint32{3}}}
	case "essay":
		return nil, status.Error(codes.Internal, "\nno luck\n"+strings.Repeat("at some line\n", 100))
	}
	return r, nil
}

func (f *forger) Replicate(_ context.Context, request *wire.ReplicateRequest) (*wire.ReplicateResponse, error) {
	size := 8 * int(request.Count)
	switch f.forge {
	case "short":
		size--
	case "huge":
		size = wire.MaxMessage + 1
	case "late":
		if f.batches.Add(1) > 2 {
			os.Exit(3)
		}
	}
	return &wire.ReplicateResponse{Values: make([]byte, size)}, nil
}

func (f *forger) Fold(ctx context.Context, request *wire.FoldRequest) (*wire.States, error) {
	if f.forge == "unfolded" {
		return f.UnimplementedModelServer.Fold(ctx, request)
	}
	states := make([][]byte, len(request.Blocks))
	states[0] = make([]byte, 17<<20)
	return &wire.States{States: states}, nil
}

func (f *forger) Reduce(_ context.Context, request *wire.ReduceRequest) (*wire.ReduceResponse, error) {
	r := new(wire.ReduceResponse)
	for range request.Summaries {
		value := &wire.ReduceResponse_Value{Weights: []float64{1}}
		switch f.forge {
		case "silent":
			continue
		case "weights":
			value.Weights = []float64{1, 2}
		case "nan":
			value.Mean = math.NaN()
		}
		r.Values = append(r.Values, value)
	}
	return r, nil
}
