package opencl

import (
	"os"
	"runtime"
	"slices"
)

// Find lists the devices of the system's loader. Until one has double precision, as none does
// on a recent Mac, it adds those of other loaders. Its error says why the system's did not load.
func Find() (devices []Device, err error) {
	for i, name := range loaders(runtime.GOOS) {
		library, problem := load(name)
		if i == 0 {
			err = problem
		}
		if problem != nil {
			continue
		}
		known := devices // two loaders may know one driver
		for _, d := range library.devices() {
			if !slices.ContainsFunc(known, func(old Device) bool { return old.Info == d.Info }) {
				devices = append(devices, d)
			}
		}
		if slices.ContainsFunc(devices, func(d Device) bool { return d.Double }) {
			break
		}
	}
	return devices, err
}

// loaders names the system's loader, and then those that conda and Homebrew install with PoCL. Each knows its own drivers.
func loaders(system string) []string {
	file, names, homebrew := "libOpenCL.so.1", []string{"libOpenCL.so.1"}, []string{"/home/linuxbrew/.linuxbrew"}
	if system == "darwin" {
		file, names, homebrew = "libOpenCL.1.dylib", []string{"/System/Library/Frameworks/OpenCL.framework/OpenCL"}, []string{"/opt/homebrew", "/usr/local"}
	}
	if prefix := os.Getenv("CONDA_PREFIX"); prefix != "" {
		names = append(names, prefix+"/lib/"+file)
	}
	if prefix := os.Getenv("HOMEBREW_PREFIX"); prefix != "" {
		homebrew = []string{prefix}
	}
	for _, prefix := range homebrew {
		names = append(names, prefix+"/opt/opencl-icd-loader/lib/"+file, prefix+"/opt/ocl-icd/lib/"+file)
	}
	return names
}
