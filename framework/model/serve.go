package model

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"sync"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/tirage-sim/tirage/internal/child"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

// Serve answers the host that started this process, then ends the process.
// Nothing may be printed on standard output before it is called.
func Serve(m Model) {
	handshake := wire.Handshake()
	if os.Getenv(handshake.MagicCookieKey) != handshake.MagicCookieValue {
		fmt.Fprintln(os.Stderr, "This is a Tirage model plugin. List it in models.toml and start it with `tirage run NAME`.")
		os.Exit(2)
	}
	child.ExitWithHost()
	var service wire.ModelServer
	service, err := m.server()
	if err != nil {
		service = invalidServer{err: err}
	}
	goplugin.Serve(&goplugin.ServeConfig{
		HandshakeConfig: handshake,
		Plugins:         wire.Plugins(service),
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error, DisableTime: true}),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options, grpc.MaxRecvMsgSize(wire.MaxMessage), grpc.UnaryInterceptor(catchPanics))...)
		},
	})
	os.Exit(0)
}

type prepareFunc func(values []float64, setup *rngapi.Stream) (Plan, error)

// server puts a model on the wire.
type server struct {
	wire.UnimplementedModelServer
	declaration *wire.Declaration
	estimates   []Estimate
	prepare     prepareFunc

	mu      sync.Mutex
	runners map[runnerKey]func() (Plan, error)
}

func (s *server) Describe(context.Context, *wire.DescribeRequest) (*wire.Declaration, error) {
	return s.declaration, nil
}

// invalidServer tells the host what is wrong with the model.
type invalidServer struct {
	wire.UnimplementedModelServer
	err error
}

func (s invalidServer) Describe(context.Context, *wire.DescribeRequest) (*wire.Declaration, error) {
	return nil, status.Error(codes.InvalidArgument, "invalid declaration: "+s.err.Error())
}

func catchPanics(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (response any, err error) {
	defer reportPanic(&err)
	return handle(ctx, request)
}

var notTheAuthors = regexp.MustCompile(`^(runtime|github\.com/tirage-sim/tirage/(framework/model|distapi|rngapi))\.`)

// reportPanic, when deferred, turns a panic into an error with the line that caused it.
func reportPanic(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	frame, more := frames.Next()
	for more && notTheAuthors.MatchString(frame.Function) {
		frame, more = frames.Next()
	}
	*err = status.Errorf(codes.Internal, "its Go code panicked at %s:%d: %v", frame.File, frame.Line, cause)
}
