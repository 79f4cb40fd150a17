//go:build carried

package model

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"sync"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Serve answers the host that started this process, then ends the process.
// Nothing may be printed on standard output before it is called.
func Serve(m Model) {
	s := newServer(m)
	socket := filepath.Join(os.Getenv("PLUGIN_UNIX_SOCKET_DIR"), "plugin")
	listener, err := net.Listen("unix", socket)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	fmt.Printf("1|%d|unix|%s|gob\n", wire.Version, socket)
	os.Stderr = os.Stdout // which the host passes on to the user
	if conn, err := listener.Accept(); err == nil {
		for c := (&gobConn{decoder: gob.NewDecoder(conn), encoder: gob.NewEncoder(conn)}); c.next(s) == nil; {
		}
	}
	os.Exit(0)
}

// gobConn has the framing of [wire.Call].
type gobConn struct {
	decoder *gob.Decoder
	encoder *gob.Encoder
	sending sync.Mutex
}

func (c *gobConn) next(s *server) error {
	var call wire.Call
	if err := c.decoder.Decode(&call); err != nil {
		return err
	}
	switch call.Method {
	case "Describe":
		go answer(c, call, s.Describe, &wire.DescribeRequest{Adjoint: call.Adjoint, Rows: call.Rows})
		return nil
	case "Prepare":
		return accept(c, call, s.Prepare)
	case "Replicate":
		return accept(c, call, s.Replicate)
	case "Fold":
		return accept(c, call, s.Fold)
	case "Merge":
		return accept(c, call, s.Merge)
	case "Reduce":
		return accept(c, call, s.Reduce)
	}
	c.sending.Lock()
	defer c.sending.Unlock()
	return errors.Join(c.decoder.Decode(nil), c.encoder.Encode(wire.Answer{ID: call.ID, Problem: "it lacks " + call.Method + "; build it again"}))
}

func accept[Request, Response any](c *gobConn, call wire.Call, method func(context.Context, *Request) (*Response, error)) error {
	request := new(Request)
	if err := c.decoder.Decode(request); err != nil {
		return err
	}
	go answer(c, call, method, request)
	return nil
}

func answer[Request, Response any](c *gobConn, call wire.Call, method func(context.Context, *Request) (*Response, error), request *Request) {
	response, err := func() (_ *Response, err error) {
		defer reportPanic(&err)
		return method(context.Background(), request)
	}()
	c.sending.Lock()
	defer c.sending.Unlock()
	if err != nil {
		err = c.encoder.Encode(wire.Answer{ID: call.ID, Problem: err.Error() + " ", Refused: errors.Is(err, fault.ErrBadInput)})
	} else {
		err = errors.Join(c.encoder.Encode(wire.Answer{ID: call.ID}), c.encoder.Encode(response))
	}
	if err != nil {
		panic(err) // the host would wait for ever
	}
}
