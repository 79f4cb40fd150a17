package device_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
)

// writing is a job whose kernel writes a number.
func writing(number int, clock *device.Clock) device.Job {
	program := clsource.Program{Source: fmt.Sprintf("__kernel void k(__global uint *out) { *out = %d; }", number)}
	return device.Job{
		Scratch: []int{4}, Reads: []device.Read{{Size: 4}}, Clock: clock,
		Launches: []device.Launch{{Program: program, Kernel: "k", Items: 1, Args: []device.Arg{device.Scratch(0)}}},
	}
}

func expectWrites(t *testing.T, d *device.Device, number int, clock *device.Clock) {
	t.Helper()
	if out, err := d.Run(t.Context(), writing(number, clock)); err != nil || device.Values[uint32](out.Reads[0])[0] != uint32(number) {
		t.Fatalf("got %v, %v; want %d", out.Reads, err, number)
	}
}

// openFaulty returns the best device, and a count of a text in the driver's log.
func openFaulty(t *testing.T, env ...string) (d *device.Device, logged func(string) int) {
	t.Helper()
	log := filepath.Join(t.TempDir(), "log")
	d, err := device.Open(t.Context(), device.Options{Index: device.Best, Env: append(append(devicetest.FaultyEnv(t), env...), "FAULTY_LOG="+log)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return d, func(text string) int {
		all, _ := os.ReadFile(log)
		return strings.Count(string(all), text)
	}
}

func TestBestPassesOverAPoorGPU(t *testing.T) {
	for fault, why := range map[string]string{"single": "", "old": "OpenCL C 1.1", "broken": "cannot build"} {
		t.Run(fault, func(t *testing.T) {
			if fault == "broken" { // a driver that has worked is not tried again
				t.Setenv("POCL_CACHE_DIR", t.TempDir())
			}
			d, logged := openFaulty(t, "POCL_DEVICES=basic pthread", "FAULTY_GPUS=1", "FAULTY_FIRST="+fault)
			if reasons := strings.Join(d.PassedOver, ""); d.Index != 1 || !strings.Contains(reasons, why) || strings.Contains(reasons, "cache") {
				t.Errorf("took device %d, passing over %q", d.Index, d.PassedOver)
			}
			expectWrites(t, d, 1, nil)
			if logged("TIRAGE_CALLS_PAY") > 0 {
				t.Error("a GPU was asked to make real calls")
			}
		})
	}
}

func TestBestWantsDoublesMoreThanAGPU(t *testing.T) {
	env := append(devicetest.FaultyEnv(t), "POCL_DEVICES=basic pthread", "FAULTY_GPUS=first", "FAULTY_FIRST=single")
	for single, want := range map[bool]string{false: "cpu", true: "gpu"} {
		d, err := device.Open(t.Context(), device.Options{Index: device.Best, Single: single, Env: env})
		if err != nil {
			t.Fatal(err)
		}
		d.Close()
		if d.Kind != want || d.Double == single {
			t.Errorf("with Single %v: %+v", single, d.Info)
		}
	}
}

func TestAKilledWorkerIsNotBlamedOnTheDriver(t *testing.T) {
	env := devicetest.FaultyEnv(t)
	for signal, want := range map[syscall.Signal]string{
		syscall.SIGKILL: "the OpenCL worker was killed (SIGKILL)", -syscall.SIGKILL: "the OpenCL worker was killed (SIGKILL)",
		syscall.SIGQUIT: "the OpenCL worker was killed (SIGQUIT)", -syscall.SIGTERM: "the OpenCL worker was killed (SIGTERM)",
		syscall.SIGABRT: "the OpenCL driver crashed while loading",
	} {
		d, err := device.Open(t.Context(), device.Options{Index: device.Best, Env: append(env, fmt.Sprintf("FAULTY_SIGNAL=%d", signal))})
		if err == nil {
			_, err = d.Run(t.Context(), writing(1, nil))
			d.Close()
		}
		if got := fmt.Sprint(err); !strings.HasPrefix(got, want) || strings.Contains(got, "install") {
			t.Errorf("signal %d: %s", signal, got)
		}
	}
}

func TestTheLoadersOfCondaAndHomebrewAreFound(t *testing.T) {
	folder, broken := strings.TrimPrefix(devicetest.FaultyEnv(t)[0], "LD_LIBRARY_PATH="), t.TempDir()
	for variable, below := range map[string]string{"CONDA_PREFIX": ".", "HOMEBREW_PREFIX": "opt/opencl-icd-loader"} {
		prefix := t.TempDir()
		if err := errors.Join(os.WriteFile(filepath.Join(broken, "libOpenCL.so.1"), nil, 0o600),
			os.MkdirAll(filepath.Join(prefix, below), 0o700), os.Symlink(folder, filepath.Join(prefix, below, "lib"))); err != nil {
			t.Fatal(err)
		}
		d, err := device.Open(t.Context(), device.Options{Env: []string{"LD_LIBRARY_PATH=" + broken, "OCL_ICD_VENDORS=pocl.icd", variable + "=" + prefix}})
		if err != nil {
			t.Fatal(variable, err)
		}
		expectWrites(t, d, 1, nil)
		d.Close()
	}
}

func TestCloverIsNoDevice(t *testing.T) {
	for index, wantNone := range map[int]bool{device.Best: true, 0: false} {
		_, err := device.Open(t.Context(), device.Options{Index: index, Env: []string{"LP_CL=1", "OCL_ICD_VENDORS=mesa.icd"}})
		if errors.Is(err, device.ErrNone) != wantNone || !strings.Contains(fmt.Sprint(err), "Clover) has OpenCL C 1.1") {
			t.Errorf("device %d: %v", index, err)
		}
	}
}

func TestALostContextIsReplaced(t *testing.T) {
	trigger := filepath.Join(t.TempDir(), "trigger")
	d, _ := openFaulty(t, "FAULTY_LAUNCH="+trigger)
	loseContext := func() {
		if err := os.WriteFile(trigger, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	loseContext()
	if _, err := d.Run(t.Context(), writing(1, new(device.Clock))); !strings.Contains(fmt.Sprint(err), "OpenCL error -5") {
		t.Errorf("got %v", err)
	}
	expectWrites(t, d, 1, new(device.Clock))
	loseContext() // now the earlier user may be to blame
	expectWrites(t, d, 1, new(device.Clock))
}

func TestProgramsOfFormerUsersAreReleased(t *testing.T) {
	d, logged := openFaulty(t)
	lasting := new(device.Clock)
	expectWrites(t, d, 1, lasting)
	const formerUsers, kept = 19, 16
	for i := range formerUsers {
		job := writing(2+i, new(device.Clock))
		job.Launches[0].Items = 0
		if _, err := d.Run(t.Context(), job); err != nil {
			t.Fatal(err)
		}
		job.Clock.Stop()
	}
	expectWrites(t, d, 1, lasting)
	if logged("release program") != formerUsers-kept || logged("release kernel") != formerUsers-kept || logged("TIRAGE_CALLS_PAY") != formerUsers+1 {
		t.Errorf("%d builds, and %d releases", logged("build"), logged("release"))
	}
	expectWrites(t, d, 2, lasting)
}

// Small reads come through shared memory and large ones through the pipe.
func TestReadsOfAnySizeArriveWholeAndStay(t *testing.T) {
	d := devicetest.Open(t)
	program := clsource.Program{Source: "__kernel void k(__global uint *out, ulong n) { for (uint i = 0; !get_global_id(0) && i < n; i++) out[i] = n + i; }"}
	var kept [][]uint32
	for _, n := range []int{1000, 5 << 20, 4 << 20, 999} {
		out, err := d.Run(t.Context(), device.Job{
			Scratch: []int{4 * n}, Reads: []device.Read{{Size: 4}, {Offset: 4, Size: 4*n - 4}},
			Launches: []device.Launch{{Program: program, Kernel: "k", Items: 1, Args: []device.Arg{device.Scratch(0), device.Ulong(n)}}},
		})
		if err != nil {
			t.Fatal(err)
		}
		kept = append(kept, device.Values[uint32](out.Reads[1]))
		device.Recycle(out.Reads[0])
	}
	for _, values := range kept {
		for i, x := range values {
			if want := len(values) + 2 + i; int(x) != want {
				t.Fatalf("number %d of %d is %d, want %d", i, len(values), x, want)
			}
		}
	}
}

// A second worker must run what the first built, whatever became of the kept binary, and must see a changed header.
func TestKeptBinaries(t *testing.T) {
	cache := t.TempDir()
	t.Setenv("POCL_CACHE_DIR", cache)
	run := func(job device.Job) uint32 {
		d, err := device.Open(t.Context(), device.Options{Index: device.Best})
		if err != nil {
			t.Fatal(err)
		}
		defer d.Close()
		out, err := d.Run(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		return device.Values[uint32](out.Reads[0])[0]
	}
	run(writing(7, nil))
	kept, _ := filepath.Glob(filepath.Join(cache, "tirage-built", "*"))
	if len(kept) != 1 {
		t.Fatalf("the cache has the binaries %v", kept)
	}
	before, _ := os.Stat(kept[0])
	if got := run(writing(7, nil)); got != 7 {
		t.Errorf("from the binary: %d", got)
	} else if after, _ := os.Stat(kept[0]); !os.SameFile(before, after) {
		t.Error("the program was built again")
	}
	// The files two folders down are PoCL's own.
	for _, patterns := range [][]string{{"*/*/k/*/k.so"}, {"*/*/program.bc"}, {"tirage-built/*", "*/*/k/*/k.so", "*/*/program.bc"}} {
		for _, pattern := range patterns {
			files, _ := filepath.Glob(filepath.Join(cache, pattern))
			if files == nil {
				t.Fatalf("the cache has no %s", pattern)
			}
			for _, file := range files {
				if err := os.Truncate(file, 1000); err != nil {
					t.Fatal(err)
				}
			}
		}
		if got := run(writing(7, nil)); got != 7 {
			t.Errorf("after damage to %s: %d", patterns, got)
		}
	}

	header, job := filepath.Join(t.TempDir(), "number.h"), writing(0, nil)
	job.Launches[0].Program = clsource.Assemble(clsource.Target{Lanes: 1},
		clsource.File{Name: "k.cl", Text: fmt.Sprintf("#include %q\n__kernel void k(__global uint *out) { *out = NUMBER; }", header)})
	for _, want := range []uint32{1, 2} {
		if err := os.WriteFile(header, fmt.Appendln(nil, "#define NUMBER", want), 0o600); err != nil || run(job) != want {
			t.Errorf("the header's %d was not used: %v", want, err)
		}
	}
}
