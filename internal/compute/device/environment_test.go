package device

import (
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"testing"
)

func TestEachRuntimeGetsTheCountOfThreads(t *testing.T) {
	for _, name := range []string{"POCL_MAX_PTHREAD_COUNT=", "CL_CONFIG_CPU_TBB_NUM_WORKERS="} {
		for _, c := range []struct {
			inherited     []string
			threads, want int
		}{{nil, 0, runtime.GOMAXPROCS(0)}, {[]string{name + "77"}, 0, 77}, {[]string{name + "77"}, 3, 3}} {
			env := (&exec.Cmd{Env: environment(c.inherited, "", Options{Threads: c.threads})}).Environ()
			if !slices.Contains(env, fmt.Sprint(name, c.want)) || !slices.Contains(env, "CL_CONFIG_USE_VECTORIZER=false") {
				t.Errorf("%+v: got %q", c, env)
			}
		}
	}
}
