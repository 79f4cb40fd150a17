package device

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/internal/system/cachedir"
	"github.com/tirage-sim/tirage/internal/system/cachedir/checked"
	"github.com/tirage-sim/tirage/internal/system/child"
)

// environment is that of a worker. Later entries win, so the user's settings
// override the defaults in front.
func environment(inherited []string, cache string, options Options) []string {
	env := append([]string{
		// PoCL and Intel's runtime for CPUs would otherwise count the machine's cores, not this process's.
		fmt.Sprint("POCL_MAX_PTHREAD_COUNT=", runtime.GOMAXPROCS(0)),
		fmt.Sprint("CL_CONFIG_CPU_TBB_NUM_WORKERS=", runtime.GOMAXPROCS(0)),
		// PoCL's binaries hold each kernel for any size of group; one for the size in use would double the build.
		"POCL_WORK_GROUP_SPECIALIZATION=0",
		// Intel's vectoriser takes ten times the rest of a build, over kernels that are vectors already.
		"CL_CONFIG_USE_VECTORIZER=false",
		// Fewer, larger pages: touching fresh ones is much of a short run, above all in a virtual machine.
		"GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=8388608:glibc.malloc.arena_max=1",
		"GOGC=400",     // a collection in the first few megabytes would only delay the start
		"GOMAXPROCS=1", // each further thread costs the start a millisecond
		// Oclgrind 21.10 gets optimised vector comparisons wrong.
		"OCLGRIND_BUILD_OPTIONS=-cl-opt-disable",
	}, inherited...)
	// PoCL's handler would skip an integer division by zero and go on with a wrong value.
	env = append(env, "POCL_SIGFPE_HANDLER=0")
	if options.Threads > 0 {
		env = append(env, fmt.Sprint("POCL_MAX_PTHREAD_COUNT=", options.Threads), fmt.Sprint("CL_CONFIG_CPU_TBB_NUM_WORKERS=", options.Threads))
	}
	if cache != "" {
		env = append(env, "POCL_CACHE_DIR="+cache)
	}
	return append(env, options.Env...)
}

// cacheFolder finds a place for compiled kernels: without one PoCL reports no device.
func cacheFolder() (folder string, cleanUp func()) {
	const longest = 700 // PoCL's paths are limited to 1024 bytes
	usable := func(folder string) bool {
		return len(folder) < longest && cachedir.Writable(folder)
	}
	if user, err := os.UserCacheDir(); err == nil {
		folder = filepath.Join(user, "tirage", "pocl")
	}
	if folder = cmp.Or(os.Getenv("POCL_CACHE_DIR"), folder); usable(folder) {
		return folder, func() {}
	}
	for _, temporary := range []string{os.TempDir(), "/tmp"} {
		folder = cachedir.Among(temporary)
		if usable(folder) && cachedir.Private(folder) {
			return folder, func() {}
		}
		if folder, remove, err := child.TempFolder(temporary); err == nil {
			if usable(folder) {
				return folder, remove
			}
			remove()
		}
	}
	return "", func() {}
}

// sweep removes the scratch files of builds that were killed. Their names do not
// tell them from those of another process's build, so it goes by age.
func sweep(cache string) {
	entries, _ := os.ReadDir(cache)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), checked.ScratchPrefix) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > time.Hour {
			_ = os.Remove(filepath.Join(cache, entry.Name()))
		}
	}
}
