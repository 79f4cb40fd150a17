package modelcheck

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/compute/cltext"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// guards go before a kernel whose indexes are checked. The compiler knows the length of an
// array, and often what is left of one behind a pointer; a length of 0 is unknown. A stray index
// is printed, which any function can do, and then replaced. PoCL can print only from inlined code.
const guards = `#define noinline always_inline
#if __has_builtin(__builtin_dynamic_object_size)
#define TIRAGE_BYTES_LEFT(a) __builtin_dynamic_object_size(a, 0)
#else
#define TIRAGE_BYTES_LEFT(a) __builtin_object_size(a, 0)
#endif
#define TIRAGE_IS_ARRAY(a) !__builtin_types_compatible_p(__typeof__(a), __typeof__((a) + 0))
#define TIRAGE_BOUNDS(a) TIRAGE_IS_ARRAY(a), TIRAGE_IS_ARRAY(a) ? sizeof(a) : TIRAGE_BYTES_LEFT(a), sizeof((a)[0])
INLINE long tirage_guard(int site, int spare, int whole, size_t bytes, size_t each, long index) {
    long length = bytes == (size_t)-1 ? 0 : bytes / each;
    if (length == 0 || (index < length + spare && (index >= 0 || !whole))) return index;
    printf("\ntirage_stray %d %ld %ld\n", site, index, length);
    return 0;
}
#line 1
`

var strayLine = lazy.Regexp(`\ntirage_stray (\d+) (-?\d+) (\d+)\n`)

// strayWatcher reads what a guarded kernel prints, and ends its run at the first stray index.
type strayWatcher struct {
	tail  string
	found []string // by strayLine
	stop  func()
}

func (w *strayWatcher) Write(p []byte) (int, error) {
	if w.found == nil {
		text := w.tail + string(p)
		w.found, w.tail = strayLine().FindStringSubmatch(text), text[max(len(text)-100, 0):]
		if w.found != nil {
			w.stop()
		}
	}
	return len(p), nil
}

// checkLocalArrays runs a copy of a hand-written kernel in which every index is compared with its array's length.
func (c *checker) checkLocalArrays(ctx context.Context, e framework.Experiment) (string, error) {
	if c.kernel == nil {
		return "", noKernel
	}
	if c.kernel.Translated() {
		return "", skip("the kernel is derived from Go, which checks every index")
	}
	var sites []cltext.Subscript
	source, arrays := cltext.WrapSubscripts(c.kernel.Source, func(s cltext.Subscript) (before, after string) {
		spare := 0
		sites = append(sites, s)
		if s.Address {
			spare = 1
		}
		return fmt.Sprintf("tirage_guard(%d, %d, TIRAGE_BOUNDS((%s)), (", len(sites)-1, spare, s.Array), "))"
	})
	if len(sites) == 0 || arrays == 0 && !slices.ContainsFunc(c.model.Outputs, func(name string) bool { return strings.HasSuffix(name, "]") }) {
		return "", skip("the kernel indexes no array of its own")
	}

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	watcher, options := &strayWatcher{stop: stop}, c.Host
	options.Notices = watcher
	h, err := framework.Open(options)
	if err != nil {
		return "", err
	}
	e.Tuning.WorkItems = 1 // so that the first to be printed is the first to happen
	_, err = c.try(ctx, h, e, api.Trial{Source: guards + source})
	h.Close() // only now has all that was printed arrived

	if watcher.found != nil {
		if site, _ := strconv.Atoi(watcher.found[1]); site < len(sites) {
			s := sites[site]
			return "", mismatch(fmt.Sprintf("%s:%d: the index %s is outside %s, whose length is %s", c.kernel.File, s.Line, watcher.found[2], s.Array, watcher.found[3]))
		}
	}
	if errors.As(err, new(*device.BuildError)) {
		return "", skip("the kernel does not build with checks on its indexes; run it under Oclgrind")
	}
	return "every index is within its array", err
}

// blameLocalArrays adds a stray index, if there is one, to the error of a run that crashed or gave no number.
func (c *checker) blameLocalArrays(ctx context.Context, e framework.Experiment, failure error) error {
	if errors.Is(failure, device.ErrBadAccess) || errors.As(failure, new(fault.Replication)) {
		if _, err := c.checkLocalArrays(ctx, e); errors.As(err, new(mismatch)) {
			return fmt.Errorf("%w; without that check: %w", err, failure)
		}
	}
	return failure
}
