package plugin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/tirage-sim/tirage/framework/internal/wire"
	"github.com/tirage-sim/tirage/internal/child"
	"github.com/tirage-sim/tirage/internal/fault"
)

const defaultStartTimeout = 10 * time.Second

// Options apply to all plugins of a host.
type Options struct {
	Threads int       // 0 for every core
	Output  io.Writer // gets what a plugin prints once it serves; may be nil
}

// process is a plugin that has answered Describe.
type process struct {
	wire.ModelClient
	declaration *wire.Declaration
	cmd         *exec.Cmd
	client      *goplugin.Client
	log         child.Log
	stop        func()
}

// start launches a plugin that lives until stop is called or life ends.
func start(life context.Context, c Command, options Options) (*process, error) {
	path, err := c.resolve()
	if err != nil {
		return nil, err
	}
	sockets, err := socketFolder()
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(sockets) // the connection outlives its name, so nothing is left behind

	life, kill := context.WithCancelCause(life)
	p := &process{cmd: child.Command(life, path, c.Args...)}
	p.cmd.Dir = c.Folder
	p.cmd.Env = append(p.cmd.Env, goplugin.EnvUnixSocketDir+"="+sockets)
	if options.Threads > 0 {
		p.cmd.Env = append(p.cmd.Env, fmt.Sprint("GOMAXPROCS=", options.Threads))
	}
	p.client = goplugin.NewClient(&goplugin.ClientConfig{
		HandshakeConfig:  wire.Handshake(),
		Plugins:          wire.Plugins(nil),
		Cmd:              p.cmd,
		SkipHostEnv:      true,
		AllowedProtocols: []goplugin.Protocol{goplugin.ProtocolGRPC},
		StartTimeout:     24 * time.Hour, // the timer below also covers Describe
		Logger:           hclog.NewNullLogger(),
		Stderr:           &p.log,
		SyncStdout:       options.Output,
		SyncStderr:       options.Output,
		GRPCDialOptions:  []grpc.DialOption{grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(wire.MaxMessage))},
	})
	p.stop = sync.OnceFunc(func() {
		child.Kill(p.cmd)
		kill(nil)
		p.client.Kill()
	})
	limit := cmp.Or(c.StartTimeout, defaultStartTimeout)
	defer time.AfterFunc(limit, func() {
		kill(fmt.Errorf("its plugin did not answer within %v of its start; "+
			"check that %s is a Tirage plugin, or raise start_timeout in the registry", limit, path))
	}).Stop()

	if err := p.connect(life); err != nil {
		err = cmp.Or(context.Cause(life), err)
		p.stop()
		return nil, err
	}
	return p, nil
}

func (p *process) connect(ctx context.Context) error {
	protocol, err := p.client.Client()
	if err != nil {
		return p.explainStart(err)
	}
	service, err := protocol.Dispense(wire.PluginName)
	if err != nil {
		return err
	}
	p.ModelClient = service.(wire.ModelClient)
	if p.declaration, err = p.Describe(ctx, new(wire.DescribeRequest)); err != nil {
		return p.explain(err)
	}
	if err := p.declaration.Validate(); err != nil {
		return fault.Inputf("invalid declaration: %w", err)
	}
	return nil
}

// socketFolder is private, and short enough for the 104 bytes of a socket's address.
func socketFolder() (string, error) {
	if temporary, err := filepath.Abs(os.TempDir()); err == nil && len(temporary) < 60 {
		if folder, err := os.MkdirTemp(temporary, "tirage"); err == nil {
			return folder, nil
		}
	}
	folder, err := os.MkdirTemp("/tmp", "tirage")
	if err != nil {
		return "", fmt.Errorf("no place for a plugin's socket; set TMPDIR to a writable folder with a short path: %w", err)
	}
	return folder, nil
}

// go-plugin reports these only as text.
var (
	otherVersion = regexp.MustCompile(`(?i)incompatible API version.*Plugin version: (\d+)`)
	firstLine    = regexp.MustCompile(`Unrecognized remote plugin message: (.+)`)
)

func (p *process) explainStart(err error) error {
	path := p.cmd.Path
	if m := otherVersion.FindStringSubmatch(err.Error()); m != nil {
		mend := "rebuild the plugin with a newer Tirage"
		if theirs, _ := strconv.Atoi(m[1]); theirs > wire.Version {
			mend = "upgrade Tirage"
		}
		return fmt.Errorf("its plugin speaks protocol version %s and this Tirage version %d; %s", m[1], wire.Version, mend)
	}
	if m := firstLine.FindStringSubmatch(err.Error()); m != nil {
		return fmt.Errorf("%s printed %.100q before the handshake; it is no Tirage plugin, "+
			"or it must print to standard error until it calls Serve", path, m[1])
	}
	if p.cmd.Process == nil {
		if errors.Is(err, syscall.ENOEXEC) || errors.Is(err, syscall.ENOENT) {
			return fault.Inputf("its plugin %s is no program for this machine; rebuild it, or mend a script's #! line and line ends", path)
		}
		return fmt.Errorf("cannot start its plugin: %w", err)
	}
	if strings.Contains(err.Error(), "Failed to read any lines") || strings.Contains(err.Error(), "exited before") {
		child.Kill(p.cmd)
		return fmt.Errorf("%s gave no handshake (%s); a Tirage plugin must call model.Serve", path, p.ending())
	}
	return fmt.Errorf("the handshake with %s failed, so it is no Tirage plugin: %s", path, brief(err.Error()))
}

// errCrashed means that the process is gone.
var errCrashed = errors.New("its plugin crashed")

// explain turns a failed call into a line for the user.
func (p *process) explain(err error) error {
	s := status.Convert(err)
	switch s.Code() {
	case codes.InvalidArgument:
		return fault.Input(errors.New(brief(s.Message())))
	case codes.Unavailable, codes.Canceled:
		return fmt.Errorf("%w (%s)", errCrashed, p.ending())
	case codes.ResourceExhausted:
		return fmt.Errorf("a message of its plugin is too large; the limit is %d MiB", wire.MaxMessage>>20)
	}
	return fmt.Errorf("its plugin failed: %s", brief(s.Message()))
}

// ending waits a moment for the process to end, and says how it did.
func (p *process) ending() string {
	for deadline := time.Now().Add(time.Second); !p.client.Exited(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			return "it closed the connection"
		}
	}
	return child.Ending(p.cmd.ProcessState, &p.log)
}

// brief keeps a plugin's message to one line of bounded length.
func brief(message string) string {
	line, _, _ := strings.Cut(message, "\n")
	return fmt.Sprintf("%.1000s", line)
}
