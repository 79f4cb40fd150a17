package opencl

import "strings"

// Info describes a device.
type Info struct {
	Name, Platform, Driver string
	Language               string // as in "OpenCL C 1.2"
	Kind                   string // "gpu", "cpu" or "accelerator"
	Units                  int    // compute units
	Double                 bool
	FloatWidth             int // floats in a native vector
	MaxBuffer              uint64
}

// Vector reports whether kernels must use vector types to fill the device.
// GPUs, and drivers that run like one on a CPU, spread work items over it themselves.
func (i Info) Vector() bool { return i.Kind == "cpu" && i.FloatWidth > 1 }

// PoCLOnCPU reports whether this is the driver that Tirage is tuned and tested on.
func (i Info) PoCLOnCPU() bool { return i.Kind == "cpu" && i.Platform == "Portable Computing Language" }

// Lanes is the vector width that suits the device.
func (i Info) Lanes() int {
	switch {
	case !i.Vector():
		return 1
	case i.FloatWidth >= 16:
		return 16
	}
	return 8
}

// Device is a device that the library found.
type Device struct {
	Info
	id      uintptr
	library *Library
}

const (
	platformName       = 0x0902
	deviceType         = 0x1000
	deviceUnits        = 0x1002
	deviceMaxBuffer    = 0x1010
	deviceName         = 0x102B
	deviceDriver       = 0x102D
	deviceExtensions   = 0x1030
	deviceNativeFloats = 0x103A
	deviceLanguage     = 0x103D

	typeCPU = 1 << 1
	typeGPU = 1 << 2
	typeAll = 0xFFFFFFFF

	mostListed = 64
)

// devices lists the devices of all platforms. A platform that fails has none.
func (l *Library) devices() []Device {
	var platforms, ids [mostListed]uintptr
	var platformCount, count uint32
	if l.getPlatformIDs(mostListed, &platforms[0], &platformCount) != 0 {
		return nil
	}
	var devices []Device
	for _, platform := range platforms[:min(platformCount, mostListed)] {
		if l.getDeviceIDs(platform, typeAll, mostListed, &ids[0], &count) != 0 {
			continue
		}
		for _, id := range ids[:min(count, mostListed)] {
			devices = append(devices, Device{l.describe(platform, id), id, l})
		}
	}
	return devices
}

func (l *Library) describe(platform, id uintptr) Info {
	info := l.getDeviceInfo
	kind := "accelerator"
	if bits := info.number(id, deviceType); bits&typeCPU != 0 {
		kind = "cpu"
	} else if bits&typeGPU != 0 {
		kind = "gpu"
	}
	return Info{
		Name:       strings.TrimSpace(info.text(id, deviceName)),
		Platform:   l.getPlatformInfo.text(platform, platformName),
		Driver:     info.text(id, deviceDriver),
		Language:   info.text(id, deviceLanguage),
		Kind:       kind,
		Units:      max(int(info.number(id, deviceUnits)), 1),
		Double:     strings.Contains(info.text(id, deviceExtensions), "cl_khr_fp64"),
		FloatWidth: int(info.number(id, deviceNativeFloats)),
		MaxBuffer:  info.number(id, deviceMaxBuffer),
	}
}
