//go:build !carried

package wire

import (
	"context"

	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
)

// PluginName is the name of the one plugin in go-plugin's set.
const PluginName = "model"

// Handshake is what go-plugin needs on both sides.
func Handshake() goplugin.HandshakeConfig {
	return goplugin.HandshakeConfig{ProtocolVersion: Version, MagicCookieKey: CookieKey, MagicCookieValue: CookieValue}
}

// Plugins connects the service to go-plugin. The host passes nil.
func Plugins(server ModelServer) goplugin.PluginSet {
	return goplugin.PluginSet{PluginName: grpcPlugin{server: server}}
}

type grpcPlugin struct {
	goplugin.NetRPCUnsupportedPlugin
	server ModelServer
}

func (p grpcPlugin) GRPCServer(_ *goplugin.GRPCBroker, s *grpc.Server) error {
	RegisterModelServer(s, p.server)
	return nil
}

func (grpcPlugin) GRPCClient(_ context.Context, _ *goplugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return NewModelClient(conn), nil
}
