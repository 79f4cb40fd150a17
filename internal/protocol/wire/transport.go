// Package wire is the plugin protocol: the code generated from
// proto/tirage/plugin/v1/plugin.proto, and the rules that both sides apply.
package wire

import (
	"context"

	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/tirage-sim/tirage/rngapi"
)

// Version is the protocol's version, agreed in go-plugin's handshake.
const Version = 1

// MaxMessage is the size limit of a message in either direction.
const MaxMessage = 256 << 20

// PluginName is the name of the one plugin in go-plugin's set.
const PluginName = "model"

// Handshake is what go-plugin needs on both sides.
func Handshake() goplugin.HandshakeConfig {
	return goplugin.HandshakeConfig{ProtocolVersion: Version, MagicCookieKey: "TIRAGE_PLUGIN", MagicCookieValue: "model"}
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

// NewState puts a generator's state on the wire.
func NewState(s rngapi.State) *State {
	return &State{Generator: s.Generator().String(), Words: s.Words()}
}

// Parse checks a state that came over the wire.
func (s *State) Parse() (rngapi.State, error) {
	g, err := rngapi.ParseGenerator(s.GetGenerator())
	if err != nil {
		return rngapi.State{}, err
	}
	return g.NewState(s.GetWords()...)
}
