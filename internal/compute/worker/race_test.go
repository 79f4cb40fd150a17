package worker

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/compute/opencl"
)

// The race itself is too rare for a test to count on.
func TestOnlyABuildWithoutAReasonIsRepeated(t *testing.T) {
	const raced = "Device cpu failed to build the program"
	for _, c := range []struct {
		log              opencl.BuildError
		failures, builds int
		want             string
	}{
		{raced, 2, 3, "<nil>"},
		{raced, 100, 5, "cache folder"},
		{"error: model.cl:1:1: expected ';'", 100, 1, "expected ';'"},
	} {
		builds := 0
		_, err := buildAgainIfRaced(func() (opencl.Program, error) {
			if builds++; builds <= c.failures {
				return 0, c.log
			}
			return 1, nil
		})
		if builds != c.builds || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%v: %d builds, then %v", c, builds, err)
		}
	}
}
