// Package worker is the process that holds the OpenCL context. It imports little, so that
// it takes over early, before most other packages of the binary have initialised.
package worker

import (
	"bufio"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"syscall"
	"time"

	"github.com/tirage-sim/tirage/internal/compute/opencl"
	"github.com/tirage-sim/tirage/internal/system/child/orphan"
)

// Command is the argument that makes a program a worker.
const Command = "tirage-opencl-worker"

// Any program that imports this package can be started again as its own worker.
func init() {
	if len(os.Args) == 2 && os.Args[1] == Command {
		orphan.ExitWithHost()
		serve(os.NewFile(3, "requests"), os.NewFile(4, "responses"))
		// Exit would run the driver's clean-up, which may be slow or stuck.
		self, _ := os.FindProcess(os.Getpid())
		_ = self.Kill()
		select {}
	}
}

type worker struct {
	devices  []opencl.Device
	context  *opencl.Context
	sources  map[int]Program
	programs map[int]opencl.Program
	kernels  map[kernelName]opencl.Kernel
	data     map[uint64]opencl.Buffer
	scratch  []scratch
	read     []byte
	shared   []byte
}

type kernelName struct {
	program int
	name    string
}

type scratch struct {
	buffer opencl.Buffer
	size   int
}

// serve returns when the host has closed its pipes.
func serve(in io.Reader, out io.Writer) {
	w := worker{
		sources: map[int]Program{}, programs: map[int]opencl.Program{}, kernels: map[kernelName]opencl.Kernel{},
		data: map[uint64]opencl.Buffer{},
	}
	reader, buffered := bufio.NewReader(in), bufio.NewWriter(out)
	decoder, encoder := gob.NewDecoder(reader), gob.NewEncoder(buffered)
	if encoder.Encode(w.greet()) != nil || buffered.Flush() != nil {
		return
	}
	if len(w.devices) == 1 && w.devices[0].PoCLOnCPU() {
		_ = w.open(0) // while the host writes the program; its request meets any error again
	}
	for buffered.Flush() == nil {
		var r Request
		if decoder.Decode(&r) != nil {
			return
		}
		var answer Response
		err := w.prepare(r, reader)
		if err == nil && len(r.Programs) > 0 {
			err = errors.Join(encoder.Encode(Response{Built: true}), buffered.Flush())
		}
		if err == nil {
			answer.Elapsed, err = w.run(r)
		}
		if err != nil {
			answer.Problem, answer.BuildLog = err.Error(), errors.As(err, new(opencl.BuildError))
			w.read = nil
		}
		if answer.Shared = len(w.read) > 0 && len(w.read) <= len(w.shared); answer.Shared {
			w.read = nil
		}
		if encoder.Encode(answer) != nil {
			return
		}
		_, _ = buffered.Write(w.read) // Flush reports a failure
	}
}

func (w *worker) greet() (g Greeting) {
	opencl.GuardStacks()
	var err error
	if w.devices, err = opencl.Find(); err != nil {
		g.Problem = err.Error()
	}
	for _, d := range w.devices {
		g.Devices = append(g.Devices, d.Info)
	}
	return g
}

// slackBytes follow all data on PoCL, so that a kernel may load a short table as whole vectors.
const slackBytes = 256

// prepare frees what is no longer wanted, and builds what the request needs.
func (w *worker) prepare(r Request, uploads io.Reader) error {
	maps.Copy(w.sources, r.Programs)
	for _, id := range r.Releases {
		if buffer, ok := w.data[id]; ok {
			w.context.Release(buffer)
		}
		delete(w.data, id)
	}
	for _, id := range r.Idle {
		w.release(id)
	}
	if w.shared == nil && r.Shared > 0 {
		w.shared = MapShared(5, r.Shared)
	}
	err := w.open(r.Device)
	slack := 0
	if w.devices[r.Device].PoCLOnCPU() {
		slack = slackBytes
	}
	for _, u := range r.Uploads { // all are read even after an error, or the host would wait
		data, free := borrow(u.Size + slack)
		if _, broken := io.ReadFull(uploads, data[:u.Size]); broken != nil {
			err = broken
		} else if err == nil {
			w.data[u.ID], err = w.context.Upload(data)
		}
		free()
	}
	if err != nil {
		return err
	}
	if err := w.reserve(r.Scratch); err != nil {
		return err
	}
	for _, l := range r.Launches {
		if _, err := w.kernel(l, w.devices[r.Device]); err != nil {
			return err
		}
	}
	return nil
}

// borrow returns memory that, if there is much, goes back to the system at once.
func borrow(size int) (memory []byte, free func()) {
	if size > 1<<20 {
		if mapped, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON); err == nil {
			return mapped, func() { _ = syscall.Munmap(mapped) }
		}
	}
	return make([]byte, size), func() {}
}

func (w *worker) open(device int) error {
	if w.context != nil {
		return nil
	}
	context, err := w.devices[device].Open()
	if err == nil {
		w.context = context
	}
	return err
}

func (w *worker) release(program int) {
	for name, kernel := range w.kernels {
		if name.program == program {
			w.context.ReleaseKernel(kernel)
			delete(w.kernels, name)
		}
	}
	if built, ok := w.programs[program]; ok {
		w.context.ReleaseProgram(built)
	}
	delete(w.programs, program)
	delete(w.sources, program)
}

func (w *worker) run(r Request) (time.Duration, error) {
	start := time.Now()
	for _, l := range r.Launches {
		if err := w.launch(l, w.devices[r.Device]); err != nil {
			return 0, errors.Join(err, w.context.Finish())
		}
	}
	size := 0
	for _, read := range r.Reads {
		size += read.Size
	}
	if w.read = w.read[:0]; size <= len(w.shared) {
		w.read = w.shared[:0]
	}
	for _, read := range r.Reads {
		at := len(w.read)
		w.read = slices.Grow(w.read, read.Size)[:at+read.Size]
		if err := w.context.Read(w.scratch[read.From].buffer, read.Offset, w.read[at:]); err != nil {
			return 0, err
		}
	}
	err := w.context.Finish()
	return time.Since(start), err
}

func (w *worker) reserve(sizes []int) error {
	for i, size := range sizes {
		if i == len(w.scratch) {
			w.scratch = append(w.scratch, scratch{size: -1})
		}
		old := w.scratch[i]
		if old.size >= size {
			continue
		}
		buffer, err := w.context.Allocate(size)
		if err != nil {
			return err
		}
		if old.buffer != 0 {
			w.context.Release(old.buffer)
		}
		w.scratch[i] = scratch{buffer, size}
	}
	return nil
}

func (w *worker) kernel(l Launch, d opencl.Device) (opencl.Kernel, error) {
	name := kernelName{l.Program, l.Kernel}
	if kernel, ok := w.kernels[name]; ok {
		return kernel, nil
	}
	if _, ok := w.programs[l.Program]; !ok {
		program, err := w.build(w.sources[l.Program], d)
		if err != nil {
			return 0, err
		}
		w.programs[l.Program] = program
	}
	kernel, err := w.context.Kernel(w.programs[l.Program], l.Kernel)
	if err == nil {
		w.kernels[name] = kernel
	}
	return kernel, err
}

func (w *worker) build(p Program, d opencl.Device) (opencl.Program, error) {
	if !d.PoCLOnCPU() {
		return w.context.Build(p.Source, p.Options)
	}
	p.Options += " -DTIRAGE_CALLS_PAY=1 -DTIRAGE_SLACK=1" // see OUTLINE in lanes.cl, and slackBytes
	file := binaryFile(p, d)
	if binary := file.read(); binary != nil {
		if program, err := w.context.Restore(binary, p.Options); err == nil {
			return program, nil
		}
	}
	if file != "" {
		// With an option that it has never seen, PoCL takes nothing from its own cache, which it does not check.
		p.Options += fmt.Sprintf(" -DTIRAGE_BUILD=%d_%d", os.Getpid(), time.Now().UnixNano())
	}
	program, err := buildAgainIfRaced(func() (opencl.Program, error) { return w.context.Build(p.Source, p.Options) })
	if err == nil && file != "" {
		file.write(w.context.Binary(program))
	}
	return program, err
}

func (w *worker) launch(l Launch, d opencl.Device) error {
	if l.Items == 0 {
		return nil
	}
	kernel := w.kernels[kernelName{l.Program, l.Kernel}]
	for i, arg := range l.Args {
		value := arg.Value
		switch arg.Kind {
		case Scratch:
			value = uint64(w.scratch[arg.Value].buffer)
		case Data:
			value = uint64(w.data[arg.Value])
		case Bytes:
			buffer, err := w.context.Upload(arg.Bytes)
			if err != nil {
				return err
			}
			defer w.context.Release(buffer)
			value = uint64(buffer)
		}
		if err := w.context.SetArg(kernel, i, value); err != nil {
			return err
		}
	}
	// One fixed size per device, since a driver may compile again for each new one.
	group := 64
	if d.Vector() {
		group = 1
	}
	return w.context.Launch(kernel, l.Items, group)
}
