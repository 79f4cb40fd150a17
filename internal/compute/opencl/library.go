// Package opencl binds the OpenCL 1.2 calls that Tirage needs. It loads the
// system's ICD loader at run time, so a build needs neither cgo nor headers.
package opencl

import (
	"errors"
	"fmt"
	"unsafe"

	"github.com/ebitengine/purego"
)

// Library is the loaded OpenCL runtime. No call keeps a Go pointer after it returns.
type Library struct {
	getPlatformIDs          func(count uint32, platforms *uintptr, found *uint32) Status
	getPlatformInfo         infoCall
	getDeviceIDs            func(platform uintptr, kind uint64, count uint32, devices *uintptr, found *uint32) Status
	getDeviceInfo           infoCall
	createContext           func(properties uintptr, count uint32, devices *uintptr, notify, data uintptr, status *Status) uintptr
	createCommandQueue      func(context, device uintptr, properties uint64, status *Status) uintptr
	createProgramWithSource func(context uintptr, count uint32, texts **byte, lengths *uintptr, status *Status) uintptr
	buildProgram            func(program uintptr, count uint32, devices *uintptr, options string, notify, data uintptr) Status
	getProgramBuildInfo     func(program, device uintptr, name uint32, size uintptr, value unsafe.Pointer, needed *uintptr) Status
	createKernel            func(program uintptr, name string, status *Status) uintptr
	setKernelArg            func(kernel uintptr, index uint32, size uintptr, value unsafe.Pointer) Status
	createBuffer            func(context uintptr, flags uint64, size uintptr, data *byte, status *Status) uintptr
	releaseMemObject        func(buffer uintptr) Status
	releaseKernel           func(kernel uintptr) Status
	releaseProgram          func(program uintptr) Status
	enqueueNDRangeKernel    func(queue, kernel uintptr, dimensions uint32, offset, global, local *uintptr, waits uint32, waitFor, event uintptr) Status
	enqueueReadBuffer       func(queue, buffer uintptr, blocking uint32, offset, size uintptr, data *byte, waits uint32, waitFor, event uintptr) Status
	finish                  func(queue uintptr) Status

	// These only save time, so they are nil if the loader lacks them.
	getProgramInfo          infoCall
	createProgramWithBinary func(context uintptr, count uint32, devices, lengths *uintptr, binaries **byte, each, status *Status) uintptr
}

type infoCall func(object uintptr, name uint32, size uintptr, value unsafe.Pointer, needed *uintptr) Status

func load(name string) (*Library, error) {
	handle, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_GLOBAL)
	if err != nil {
		return nil, fmt.Errorf("no OpenCL loader: %w", err)
	}
	l := new(Library)
	_, _ = bind(handle, "clGetProgramInfo", &l.getProgramInfo), bind(handle, "clCreateProgramWithBinary", &l.createProgramWithBinary)
	return l, errors.Join(
		bind(handle, "clGetPlatformIDs", &l.getPlatformIDs),
		bind(handle, "clGetPlatformInfo", &l.getPlatformInfo),
		bind(handle, "clGetDeviceIDs", &l.getDeviceIDs),
		bind(handle, "clGetDeviceInfo", &l.getDeviceInfo),
		bind(handle, "clCreateContext", &l.createContext),
		bind(handle, "clCreateCommandQueue", &l.createCommandQueue),
		bind(handle, "clCreateProgramWithSource", &l.createProgramWithSource),
		bind(handle, "clBuildProgram", &l.buildProgram),
		bind(handle, "clGetProgramBuildInfo", &l.getProgramBuildInfo),
		bind(handle, "clCreateKernel", &l.createKernel),
		bind(handle, "clSetKernelArg", &l.setKernelArg),
		bind(handle, "clCreateBuffer", &l.createBuffer),
		bind(handle, "clReleaseMemObject", &l.releaseMemObject),
		bind(handle, "clReleaseKernel", &l.releaseKernel),
		bind(handle, "clReleaseProgram", &l.releaseProgram),
		bind(handle, "clEnqueueNDRangeKernel", &l.enqueueNDRangeKernel),
		bind(handle, "clEnqueueReadBuffer", &l.enqueueReadBuffer),
		bind(handle, "clFinish", &l.finish),
	)
}

// bind looks the symbol up first, because purego panics on a missing one.
func bind[F any](handle uintptr, name string, function *F) error {
	address, err := purego.Dlsym(handle, name)
	if err != nil {
		return fmt.Errorf("the OpenCL loader lacks %s", name)
	}
	purego.RegisterFunc(function, address)
	return nil
}

// Status is an OpenCL error code.
type Status int32

const statusBuildFailure Status = -11

func (s Status) check(action string) error {
	switch s {
	case 0:
		return nil
	case -4, -5, -6, -61:
		return fmt.Errorf("cannot %s: the device is out of memory or resources (OpenCL error %d)", action, s)
	}
	return fmt.Errorf("cannot %s: OpenCL error %d", action, s)
}

func (call infoCall) text(object uintptr, name uint32) string {
	var size uintptr
	if call(object, name, 0, nil, &size) != 0 || size == 0 {
		return ""
	}
	text := make([]byte, size)
	call(object, name, size, unsafe.Pointer(&text[0]), nil)
	return string(text[:size-1])
}

// number reads a value of up to 64 bits, on a little-endian machine.
func (call infoCall) number(object uintptr, name uint32) (value uint64) {
	call(object, name, 8, unsafe.Pointer(&value), nil)
	return value
}
