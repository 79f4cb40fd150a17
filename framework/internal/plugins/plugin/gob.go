package plugin

import (
	"context"
	"encoding/gob"
	"net"
	"path"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// gobConn stands in for gRPC's connection, with the framing of [wire.Call]. It
// lasts as long as the plugin's process.
type gobConn struct {
	grpc.ClientConnInterface // the protocol has no streams

	sending sync.Mutex
	encoder *gob.Encoder
	calls   uint64
	waiting sync.Map // of *gobCall, by ID
	closed  chan struct{}
}

type gobCall struct {
	response any
	answered chan wire.Answer
}

var errDisconnected = status.Error(codes.Unavailable, "the connection is closed")

func dialGob(address net.Addr) (wire.ModelClient, error) {
	conn, err := net.Dial(address.Network(), address.String())
	if err != nil {
		return nil, errDisconnected
	}
	c := &gobConn{encoder: gob.NewEncoder(conn), closed: make(chan struct{})}
	go func() {
		defer close(c.closed)
		defer conn.Close()
		for decoder := gob.NewDecoder(conn); c.receive(decoder); {
		}
	}()
	return wire.NewModelClient(c), nil
}

func (c *gobConn) receive(decoder *gob.Decoder) (ok bool) {
	var answer wire.Answer
	if decoder.Decode(&answer) != nil {
		return false
	}
	waiting, known := c.waiting.LoadAndDelete(answer.ID)
	if !known || answer.Problem == "" && decoder.Decode(waiting.(*gobCall).response) != nil {
		return false
	}
	waiting.(*gobCall).answered <- answer
	return true
}

func (c *gobConn) send(method string, request any, call *gobCall) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	c.calls++
	c.waiting.Store(c.calls, call)
	described, _ := request.(*wire.DescribeRequest)
	if err := c.encoder.Encode(wire.Call{ID: c.calls, Method: method, Adjoint: described.GetAdjoint(), Rows: described.GetRows()}); err != nil || method == "Describe" {
		return err
	}
	return c.encoder.Encode(request)
}

func (c *gobConn) Invoke(ctx context.Context, method string, request, response any, _ ...grpc.CallOption) error {
	call := &gobCall{response, make(chan wire.Answer, 1)}
	if c.send(path.Base(method), request, call) != nil {
		return errDisconnected
	}
	select {
	case <-ctx.Done():
		return status.FromContextError(ctx.Err()).Err()
	case <-c.closed:
		return errDisconnected
	case answer := <-call.answered:
		if answer.Refused {
			return status.Error(codes.InvalidArgument, answer.Problem)
		} else if answer.Problem != "" {
			return status.Error(codes.Internal, answer.Problem)
		}
		return nil
	}
}
