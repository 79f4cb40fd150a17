package opencl

import (
	"errors"
	"runtime"
	"unsafe"
)

// Context is a device's context with its one in-order queue. It lasts as long
// as the process, and is not for concurrent use.
type Context struct {
	library                *Library
	device, context, queue uintptr
}

// Handles of objects in a context.
type (
	Program uintptr
	Kernel  uintptr
	Buffer  uintptr
)

// BuildError is the log of a compiler that rejected a source.
type BuildError string

func (e BuildError) Error() string { return string(e) }

const (
	programBinarySizes = 0x1165
	programBinaries    = 0x1166
	programBuildLog    = 0x1183
	memReadWrite       = 1 << 0
	memCopyHostPtr     = 1 << 5
)

// Open makes a context on the device.
func (d Device) Open() (*Context, error) {
	l := d.library
	c := &Context{library: l, device: d.id}
	var status Status
	if c.context = l.createContext(0, 1, &d.id, 0, 0, &status); status == 0 {
		c.queue = l.createCommandQueue(c.context, d.id, 0, &status)
	}
	return c, status.check("open the device")
}

// Build compiles a program.
func (c *Context) Build(source, options string) (Program, error) {
	text, length := unsafe.StringData(source), uintptr(len(source))
	var pinner runtime.Pinner
	pinner.Pin(text)
	defer pinner.Unpin()
	var status Status
	program := c.library.createProgramWithSource(c.context, 1, &text, &length, &status)
	if status == 0 {
		status = c.library.buildProgram(program, 1, &c.device, options, 0, 0)
	}
	if status == statusBuildFailure {
		log := infoCall(func(program uintptr, name uint32, size uintptr, value unsafe.Pointer, needed *uintptr) Status {
			return c.library.getProgramBuildInfo(program, c.device, name, size, value, needed)
		})
		defer c.ReleaseProgram(Program(program))
		return 0, BuildError(log.text(program, programBuildLog))
	}
	return Program(program), status.check("build the kernel")
}

// Binary returns what Restore needs to make a program again, or nil.
func (c *Context) Binary(p Program) []byte {
	l := c.library
	if l.getProgramInfo == nil {
		return nil
	}
	binary := make([]byte, l.getProgramInfo.number(uintptr(p), programBinarySizes))
	into := unsafe.SliceData(binary)
	var pinner runtime.Pinner
	pinner.Pin(into)
	defer pinner.Unpin()
	if len(binary) == 0 || l.getProgramInfo(uintptr(p), programBinaries, unsafe.Sizeof(into), unsafe.Pointer(&into), nil) != 0 {
		return nil
	}
	return binary
}

// Restore makes a program from its binary.
func (c *Context) Restore(binary []byte, options string) (Program, error) {
	if c.library.createProgramWithBinary == nil {
		return 0, errors.ErrUnsupported
	}
	data, length := &binary[0], uintptr(len(binary))
	var pinner runtime.Pinner
	pinner.Pin(data)
	defer pinner.Unpin()
	var status Status
	program := c.library.createProgramWithBinary(c.context, 1, &c.device, &length, &data, nil, &status)
	if status == 0 {
		if status = c.library.buildProgram(program, 1, &c.device, options, 0, 0); status != 0 {
			c.ReleaseProgram(Program(program))
		}
	}
	return Program(program), status.check("load the kernel")
}

// Kernel finds a kernel of a program.
func (c *Context) Kernel(p Program, name string) (Kernel, error) {
	var status Status
	kernel := c.library.createKernel(uintptr(p), name, &status)
	return Kernel(kernel), status.check("create the kernel " + name)
}

// Allocate makes a buffer with undefined contents.
func (c *Context) Allocate(size int) (Buffer, error) {
	var status Status
	buffer := c.library.createBuffer(c.context, memReadWrite, uintptr(max(size, 1)), nil, &status)
	return Buffer(buffer), status.check("allocate a buffer")
}

// Upload makes a buffer with a copy of data.
func (c *Context) Upload(data []byte) (Buffer, error) {
	if len(data) == 0 {
		return c.Allocate(0)
	}
	var status Status
	buffer := c.library.createBuffer(c.context, memReadWrite|memCopyHostPtr, uintptr(len(data)), &data[0], &status)
	return Buffer(buffer), status.check("upload a buffer")
}

// Release frees a buffer once the queue is done with it.
func (c *Context) Release(b Buffer) { c.library.releaseMemObject(uintptr(b)) }

// ReleaseKernel frees a kernel.
func (c *Context) ReleaseKernel(k Kernel) { c.library.releaseKernel(uintptr(k)) }

// ReleaseProgram frees a program once its kernels are released.
func (c *Context) ReleaseProgram(p Program) { c.library.releaseProgram(uintptr(p)) }

// SetArg gives a kernel a Buffer or a ulong.
func (c *Context) SetArg(k Kernel, index int, value uint64) error {
	return c.library.setKernelArg(uintptr(k), uint32(index), 8, unsafe.Pointer(&value)).check("set a kernel argument")
}

// Launch queues a kernel over at least the given work items, in whole groups.
func (c *Context) Launch(k Kernel, items, group int) error {
	global, local := uintptr((items+group-1)/group*group), uintptr(group)
	return c.library.enqueueNDRangeKernel(c.queue, uintptr(k), 1, nil, &global, &local, 0, 0, 0).check("launch the kernel")
}

// Read waits for the queue and copies part of a buffer.
func (c *Context) Read(b Buffer, offset int, into []byte) error {
	if len(into) == 0 {
		return nil
	}
	status := c.library.enqueueReadBuffer(c.queue, uintptr(b), 1, uintptr(offset), uintptr(len(into)), &into[0], 0, 0, 0)
	return status.check("read results")
}

// Finish waits for the queue.
func (c *Context) Finish() error { return c.library.finish(c.queue).check("run the kernel") }
