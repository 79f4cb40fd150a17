package plugin

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/system/child"
)

const defaultStartTimeout = 10 * time.Second

// Options apply to all plugins of a host.
type Options struct {
	Threads int           // 0 for every core
	Output  *notice.Board // gets what a plugin prints, and is told of long waits; may be nil
}

// process is a plugin that has answered Describe.
type process struct {
	wire.ModelClient
	declaration *wire.Declaration

	name       string // for messages
	child      *child.Process
	stdout     *os.File
	forwarding sync.WaitGroup
	client     *goplugin.Client
}

// start launches a plugin that lives until stop is called.
func start(ctx context.Context, c Command, options Options) (*process, error) {
	path, err := c.resolve()
	if err != nil {
		return nil, err
	}
	sockets, remove, err := socketFolder()
	if err != nil {
		return nil, err
	}
	defer remove() // the connection outlives its name, so nothing is left behind

	cmd := exec.Command(path, c.Args...)
	cmd.Dir, cmd.Stderr = c.Folder, options.Output
	cmd.Env = environment(cmd.Environ(), sockets, options)
	p, err := launch(cmd)
	if err != nil {
		return nil, err
	}
	limit := cmp.Or(c.StartTimeout, defaultStartTimeout)
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("its plugin did not answer within %v of its start; "+
		"check that %s is a Tirage plugin, or raise start_timeout in the registry", limit, p.name))
	defer cancel()
	inTime := context.AfterFunc(ctx, p.kill)
	if limit > notice.Patience {
		defer options.Output.WaitingUnless("the plugin " + p.name + " to start")()
	}
	err = p.connect(ctx, options.Output, &wire.DescribeRequest{Adjoint: c.Adjoint, Rows: c.Rows})
	if !inTime() || ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err != nil {
		p.stop()
		return nil, err
	}
	return p, nil
}

func launch(cmd *exec.Cmd) (*process, error) {
	stdout, theirs, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirs.Close()
	cmd.Stdout = theirs
	started, err := child.Start(cmd)
	if err == nil {
		return &process{name: brief(strings.Join(cmd.Args, " ")), child: started, stdout: stdout}, nil
	}
	stdout.Close()
	if errors.Is(err, syscall.ENOEXEC) || errors.Is(err, syscall.ENOENT) {
		return nil, fault.Inputf("its plugin %s is no program for this machine; rebuild it, or mend a script's #! line and line ends", cmd.Path)
	}
	return nil, fmt.Errorf("cannot start its plugin: %w", err)
}

func (p *process) connect(ctx context.Context, output io.Writer, request *wire.DescribeRequest) error {
	stdout := bufio.NewReader(p.stdout)
	address, framing, err := p.readHandshake(stdout)
	if err != nil {
		return err
	}
	p.forwarding.Go(func() { _, _ = io.Copy(output, stdout) })
	if framing == "gob" {
		p.ModelClient, err = dialGob(address)
	} else {
		err = p.attach(address, output)
	}
	if err == nil {
		// The end of ctx kills the process. Its deadline must not go along, or the plugin's own refusal could come first.
		p.declaration, err = p.Describe(context.WithoutCancel(ctx), request)
	}
	if status.Code(err) == codes.Unavailable {
		return fmt.Errorf("its plugin does not answer on the socket of its handshake (%s)", p.ending("it still runs"))
	} else if err != nil {
		return p.explain(err)
	}
	p.declaration.Kernel.Upgrade()
	if err := p.declaration.Validate(); err != nil {
		return fault.Inputf("invalid declaration: %w", err)
	}
	return nil
}

func (p *process) attach(address net.Addr, output io.Writer) error {
	p.client = goplugin.NewClient(&goplugin.ClientConfig{
		HandshakeConfig: wire.Handshake(),
		Plugins:         wire.Plugins(nil),
		Reattach: &goplugin.ReattachConfig{
			Protocol: goplugin.ProtocolGRPC, ProtocolVersion: wire.Version, Addr: address,
			ReattachFunc: func() (runner.AttachedRunner, error) { return attached{p.child}, nil },
		},
		Logger:     hclog.NewNullLogger(),
		SyncStdout: output,
		SyncStderr: output,
		GRPCDialOptions: []grpc.DialOption{
			grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(wire.MaxMessage)),
			grpc.WithIdleTimeout(0), // a dropped connection could not be made again
		},
	})
	protocol, err := p.client.Client()
	if err != nil {
		return err
	}
	service, err := protocol.Dispense(wire.PluginName)
	if err == nil {
		p.ModelClient = service.(wire.ModelClient)
	}
	return err
}

// attached is go-plugin's view of a process.
type attached struct{ *child.Process }

func (a attached) Wait(context.Context) error { <-a.Done(); return nil }
func (a attached) Kill(context.Context) error { a.Stop(); return nil }
func (attached) ID() string                   { return wire.PluginName }
func (attached) PluginToHost(network, address string) (_, _ string, _ error) {
	return network, address, nil
}
func (attached) HostToPlugin(network, address string) (_, _ string, _ error) {
	return network, address, nil
}

// kill also ends the reading of an output that a stray grandchild keeps open.
func (p *process) kill() {
	p.child.Stop()
	_ = p.stdout.SetReadDeadline(time.Now().Add(100 * time.Millisecond))
}

func (p *process) stop() {
	p.kill()
	if p.client != nil {
		p.client.Kill()
	}
	p.forwarding.Wait()
	p.stdout.Close()
}

// ErrFailed means that the plugin answered with an error of its own, such as a panic that it caught.
var ErrFailed = errors.New("its plugin failed")

// errCrashed means that the process is gone.
var errCrashed = errors.New("its plugin crashed")

// explain turns a failed call into a line for the user.
func (p *process) explain(err error) error {
	s := status.Convert(err)
	switch message := brief(s.Message()); {
	case s.Code() == codes.InvalidArgument:
		return fault.Input(errors.New(cmp.Or(message, "its plugin refused the request, and gave no reason")))
	case s.Code() == codes.Unavailable, s.Code() == codes.Canceled:
		return fmt.Errorf("%w (%s)", errCrashed, p.ending("it closed the connection"))
	case s.Code() == codes.ResourceExhausted:
		return fmt.Errorf("a message to or from its plugin is too large; both sides must take up to %d MiB (%s)", wire.MaxMessage>>20, message)
	case s.Code() == codes.Unimplemented:
		return fmt.Errorf("its plugin lacks a call of the protocol (%s)", message)
	case strings.HasPrefix(message, "grpc: failed to unmarshal"):
		return malformed("a message that is not of the protocol")
	default:
		return fmt.Errorf("%w: %s", ErrFailed, message)
	}
}

// ending gives the process a moment to end, and says how it did.
func (p *process) ending(otherwise string) string {
	select {
	case <-p.child.Done():
		return p.child.Ending()
	case <-time.After(2 * time.Second):
		return otherwise
	}
}

// brief keeps a plugin's message to one line of bounded length.
func brief(message string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(message), "\n")
	return fmt.Sprintf("%.1000s", line)
}
