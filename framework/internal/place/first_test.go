package place

import (
	"strings"
	"testing"
)

func TestASlowBuildIsPutOffUntilGoHasSpentAsLong(t *testing.T) {
	small, large := likelyBuild(strings.Repeat(" ", 10_000)), likelyBuild(strings.Repeat(" ", 450_000))
	for remembered, want := range map[string][2]bool{
		"": {false, false}, "damaged": {false, false}, "3ms": {true, false}, "9s": {true, false}, "1m0s": {true, true}, inUse: {true, true},
	} {
		_, ofSmall := isDue(remembered, small)
		if _, ofLarge := isDue(remembered, large); [2]bool{ofSmall, ofLarge} != want {
			t.Errorf("after %q a small kernel is due: %v, and a large one: %v", remembered, ofSmall, ofLarge)
		}
	}
}
