//go:build !carried

package model

import (
	"context"
	"errors"
	"os"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/system/child/orphan"
)

// Serve answers the host that started this process, then ends the process.
// Nothing may be printed on standard output before it is called.
func Serve(m Model) {
	service := grpcServer{server: newServer(m)}
	orphan.ExitWithHost()
	goplugin.Serve(&goplugin.ServeConfig{
		HandshakeConfig: wire.Handshake(),
		Plugins:         wire.Plugins(service),
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error, DisableTime: true}),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			return grpc.NewServer(append(options, grpc.MaxRecvMsgSize(wire.MaxMessage), grpc.UnaryInterceptor(withStatus))...)
		},
	})
	os.Exit(0)
}

type grpcServer struct {
	*server
	wire.UnsafeModelServer
}

// withStatus gives a call's panic or error the protocol's code.
func withStatus(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (response any, err error) {
	defer reportPanic(&err)
	if response, err = handle(ctx, request); errors.Is(err, fault.ErrBadInput) {
		err = status.Error(codes.InvalidArgument, err.Error())
	}
	return response, err
}
