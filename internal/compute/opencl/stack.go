package opencl

import (
	"errors"
	"math"
	"syscall"

	"github.com/ebitengine/purego"
)

// GuardStacks prepares the threads on which a CPU's driver will run kernels. A
// frame with large arrays would step over the usual guard of one page, and write
// on another thread's stack; with a wide guard it faults. Only glibc allows this.
func GuardStacks() {
	const leastStack, guard = 8 << 20, 1 << 30
	type attributes [16]uint64 // room for a pthread_attr_t
	var get, set func(*attributes) int32
	var setStack, setGuard func(*attributes, uintptr) int32
	var getStack func(*attributes, *uintptr) int32
	a, size := new(attributes), uintptr(0)
	if errors.Join(
		bind(purego.RTLD_DEFAULT, "pthread_getattr_default_np", &get),
		bind(purego.RTLD_DEFAULT, "pthread_setattr_default_np", &set),
		bind(purego.RTLD_DEFAULT, "pthread_attr_getstacksize", &getStack),
		bind(purego.RTLD_DEFAULT, "pthread_attr_setstacksize", &setStack),
		bind(purego.RTLD_DEFAULT, "pthread_attr_setguardsize", &setGuard),
	) != nil || get(a) != 0 || getStack(a, &size) != 0 {
		return
	}
	setStack(a, max(size, leastStack)) // `ulimit -s unlimited`, common on clusters, gives only 2 MiB
	// A guard takes no memory, but it counts against a limit on addresses.
	var addresses syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &addresses) == nil && addresses.Cur >= math.MaxInt64 {
		setGuard(a, guard)
	}
	set(a)
}
