//go:build gpu

package framework

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/opencl"
	"github.com/tirage-sim/tirage/rngapi"
)

// TestKernelsCompileForGPUs gives clang the programs that a GPU would get, and prints
// what they take on gfx90a. It runs none of them. `make test-gpu` installs what it needs.
func TestKernelsCompileForGPUs(t *testing.T) {
	h, err := Open(Options{Device: "host"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(h.Close)
	experiments := []Experiment{{Model: "inventory", Generator: rngapi.MRG31k3p}}
	for _, e := range h.Models() {
		if e.Source == "bundled" && e.Name != "inventory-uniform" { // which is the inventory by another name
			experiments = append(experiments, Experiment{Model: e.Name})
		}
	}
	for _, name := range []string{"queue", "barrier", "workshop"} {
		experiments = append(experiments, Experiment{Model: "../examples/" + name})
	}
	rocm, _ := filepath.Glob("/usr/lib/*/amdgcn/bitcode")
	if rocm == nil {
		t.Fatal("this needs Debian's rocm-device-libs")
	}
	for _, e := range experiments {
		name := fmt.Sprint(filepath.Base(e.Model), " on ", e.Generator)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			program := programForGPU(t, h, e)
			compile(t, program, "-target", "spir64", "-emit-llvm")
			compile(t, program, "-target", "nvptx64-nvidia-nvcl", "-Xclang", "-mlink-builtin-bitcode", "-Xclang", "/usr/lib/clc/nvptx64--nvidiacl.bc")
			assembly := compile(t, program, "-target", "amdgcn-amd-amdhsa", "-mcpu=gfx90a", "--rocm-device-lib-path="+rocm[0])
			figure := simulationFigures(t, assembly)
			fmt.Printf("%-40s %3d vector registers, %3d spilled; %3d scalar, %3d spilled; %5d bytes of scratch\n", name,
				figure("vgpr_count"), figure("vgpr_spill_count"), figure("sgpr_count"), figure("sgpr_spill_count"), figure("private_segment_fixed_size"))
		})
	}
}

func programForGPU(t *testing.T, h *Host, e Experiment) clsource.Program {
	d, err := design.New(t.Context(), h.forCall().Models, e, design.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Model.Close()
	if reason := d.Model.Kernel.Untranslated(); reason != "" {
		t.Fatal(reason)
	}
	plans, err := backend.Prepare(t.Context(), d.Work)
	if err != nil {
		t.Fatal(err)
	}
	gpu := &device.Device{Info: opencl.Info{Kind: "gpu", Double: true, Units: 104, MaxBuffer: 1 << 30}}
	onGPU, err := backend.NewOpenCL(d.Work, plans, gpu, backend.DeviceOptions{Lanes: 1})
	if err != nil {
		t.Fatal(err)
	}
	return onGPU.Programs()[0]
}

func compile(t *testing.T, program clsource.Program, target ...string) string {
	cmd := exec.CommandContext(t.Context(), "clang-15", append(append(strings.Fields(program.Options), target...), "-O3", "-S", "-o", "-", "-x", "cl", "-")...)
	var messages strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(program.Source), &messages
	assembly, err := cmd.Output()
	if err != nil || !strings.Contains(string(assembly), simulationKernel) {
		t.Fatalf("%s gave no kernel: %v\n%.3000s", target[1], err, &messages)
	}
	return string(assembly)
}

const simulationKernel = "tirage_simulate"

// simulationFigures reads the keys of the kernel that runs the model, from the metadata at the assembly's end.
func simulationFigures(t *testing.T, assembly string) func(key string) int {
	for kernel := range strings.SplitSeq(assembly, "\n  - .") {
		if strings.Contains(kernel, ".symbol:") && strings.Contains(kernel, " "+simulationKernel+".kd\n") {
			return func(key string) int {
				match := regexp.MustCompile(`\.` + key + `: +(\d+)`).FindStringSubmatch(kernel)
				if match == nil {
					t.Fatalf("the metadata has no %s", key)
				}
				figure, _ := strconv.Atoi(match[1])
				return figure
			}
		}
	}
	t.Fatal("the metadata lacks the kernel")
	return nil
}
