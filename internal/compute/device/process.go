package device

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/opencl"
	"github.com/tirage-sim/tirage/internal/compute/worker"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/system/child"
)

// sharedBytes is the room for a job's reads in the memory that the host and a worker
// share. Larger reads take the pipe, which costs several times as much for each byte.
const sharedBytes = 16 << 20

// process is the host's end of a worker.
type process struct {
	*child.Process
	requests, responses *os.File
	encoder             *gob.Encoder
	decoder             *gob.Decoder
	reader              *bufio.Reader
	shared              []byte // may be nil
	cleanUp             func()

	devices  []opencl.Info
	cache    string
	due      atomic.Pointer[time.Time] // of the job under way
	programs programs
	data     map[uint64]bool
	users    map[*Clock]bool // the first two whose jobs it was given
}

// BuildError says why a program does not compile.
type BuildError struct{ Log string }

func (e *BuildError) Error() string {
	return "the kernel does not compile:\n" + cmp.Or(e.Log, "the driver gives no reason; try another device")
}

// spawn starts a worker, and does not wait for it.
func spawn(options Options) (*process, error) {
	self, err := child.Self()
	if err != nil {
		return nil, err
	}
	p := &process{programs: programs{held: map[clsource.Program]*heldProgram{}}, data: map[uint64]bool{}, users: map[*Clock]bool{}}
	theirRequests, requests, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	responses, theirResponses, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, theirRequests.Close(), requests.Close())
	}
	p.requests, p.responses, p.reader = requests, responses, bufio.NewReader(responses)
	p.encoder, p.decoder = gob.NewEncoder(requests), gob.NewDecoder(p.reader)
	cmd := exec.Command(self, worker.Command)
	p.cache, p.cleanUp = cacheFolder()
	cmd.Env = environment(os.Environ(), p.cache, options)
	cmd.Stdout, cmd.ExtraFiles = options.Printf, []*os.File{theirRequests, theirResponses}
	if file := newShared(); file != nil {
		defer file.Close()
		p.shared, cmd.ExtraFiles = worker.MapShared(file.Fd(), sharedBytes), append(cmd.ExtraFiles, file)
	}
	p.Process, err = child.Start(cmd)
	_, _ = theirRequests.Close(), theirResponses.Close()
	if err != nil {
		p.stop()
		return nil, fmt.Errorf("cannot start the OpenCL worker: %w", err)
	}
	return p, nil
}

func start(ctx context.Context, options Options) (p *process, err error) {
	if p = takeEarly(options); p == nil {
		if p, err = spawn(options); err != nil {
			return nil, err
		}
	}
	if p.cache != "" && p.cache != os.Getenv("POCL_CACHE_DIR") {
		sweep(p.cache) // while the driver loads
	}
	defer context.AfterFunc(ctx, p.Stop)()
	var g worker.Greeting
	if p.decoder.Decode(&g) != nil || ctx.Err() != nil {
		p.stop()
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		return nil, p.failedStart()
	}
	if p.devices = g.Devices; len(p.devices) == 0 {
		p.stop()
		return nil, fmt.Errorf("%w (%s); %s", ErrNone, cmp.Or(g.Problem, "no driver offers one"), Advice)
	}
	return p, nil
}

func (p *process) stop() {
	if p.Process != nil {
		p.Stop()
	}
	_, _ = p.requests.Close(), p.responses.Close()
	_ = syscall.Munmap(p.shared)
	p.shared = nil
	p.cleanUp()
}

// errBroken means that the worker is gone.
var errBroken = errors.New("broken pipe")

// driverError is a call of OpenCL that failed.
type driverError string

func (e driverError) Error() string { return string(e) }

// longBuild is the time after which a build is overdue.
const longBuild = time.Minute

func (p *process) ask(r worker.Request, uploads [][]byte) (answer worker.Response, err error) {
	defer p.due.Store(nil)
	p.due.Store(new(time.Now().Add(notice.Patience)))
	if len(r.Programs) > 0 {
		p.due.Store(new(time.Now().Add(longBuild)))
	}
	if err := p.encoder.Encode(r); err != nil {
		return answer, err
	}
	for _, data := range uploads {
		if _, err := p.requests.Write(data); err != nil {
			return answer, err
		}
	}
	if err := p.decoder.Decode(&answer); err != nil || !answer.Built {
		return answer, err
	}
	p.due.Store(new(time.Now().Add(notice.Patience)))
	answer = worker.Response{}
	err = p.decoder.Decode(&answer)
	return answer, err
}

func (p *process) run(device int, job Job, releases []uint64) (Output, error) {
	if len(p.users) < 2 {
		p.users[job.Clock] = true
	}
	// The device would stand idle while fresh memory is first touched.
	rooms := make(chan [][]byte, 1)
	go func() {
		var all [][]byte
		for _, read := range job.Reads {
			all = append(all, room(read.Size))
		}
		rooms <- all
	}()
	answer, err := p.ask(p.request(device, job, releases))
	if err != nil {
		return Output{}, errBroken
	}
	if answer.BuildLog {
		return Output{}, &BuildError{tidyLog(answer.Problem)}
	} else if answer.Problem != "" {
		return Output{}, driverError(answer.Problem)
	}
	out, from := Output{Reads: <-rooms, Elapsed: answer.Elapsed}, io.Reader(p.reader)
	if answer.Shared {
		from = bytes.NewReader(p.shared)
	}
	for _, into := range out.Reads {
		if _, err := io.ReadFull(from, into); err != nil {
			return Output{}, errBroken
		}
	}
	return out, nil
}

// request puts a job on the wire, with the programs and data that the worker lacks.
func (p *process) request(device int, job Job, releases []uint64) (r worker.Request, uploads [][]byte) {
	r = worker.Request{
		Device: device, Scratch: job.Scratch, Releases: releases, Idle: p.programs.dropIdle(), Shared: len(p.shared),
		Programs: map[int]worker.Program{},
	}
	for _, id := range releases {
		delete(p.data, id)
	}
	for _, l := range job.Launches {
		id, isNew := p.programs.use(l.Program, job.Clock)
		if isNew {
			r.Programs[id] = worker.Program(l.Program)
		}
		args := make([]worker.Argument, len(l.Args))
		for i, arg := range l.Args {
			switch arg := arg.(type) {
			case Ulong:
				args[i] = worker.Argument{Kind: worker.Ulong, Value: uint64(arg)}
			case Scratch:
				args[i] = worker.Argument{Kind: worker.Scratch, Value: uint64(arg)}
			case Words:
				args[i] = worker.Argument{Kind: worker.Bytes, Bytes: Bytes(arg)}
			case *Data:
				args[i] = worker.Argument{Kind: worker.Data, Value: arg.id}
				if !p.data[arg.id] {
					p.data[arg.id] = true
					r.Uploads, uploads = append(r.Uploads, worker.Upload{ID: arg.id, Size: len(arg.bytes)}), append(uploads, arg.bytes)
				}
			}
		}
		r.Launches = append(r.Launches, worker.Launch{Program: id, Kernel: l.Kernel, Items: l.Items, Args: args})
	}
	for _, read := range job.Reads {
		r.Reads = append(r.Reads, worker.Read{From: int(read.From), Offset: read.Offset, Size: read.Size})
	}
	return r, uploads
}
