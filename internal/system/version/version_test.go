package version

import (
	"runtime/debug"
	"testing"
)

func TestTheVersionComesFromTheBuild(t *testing.T) {
	for recorded, want := range map[string]string{
		"v1.2.3":                               "1.2.3",
		"(devel)":                              "0.1.0+unknown",
		"v1.2.4-0.20260102030405-0123456789ab": "1.2.4-0.20260102030405-0123456789ab",
		"v0.0.0-20260102030405-0123456789ab+dirty": "0.1.0+20260102030405-0123456789ab.dirty",
	} {
		ours, other := debug.Module{Path: Module, Version: recorded}, debug.Module{Path: "example.com/user", Version: "v9.0.0"}
		for _, build := range []debug.BuildInfo{{Main: ours}, {Main: other, Deps: []*debug.Module{&ours}}} {
			if got := of(&build, true); got != want {
				t.Errorf("%s in %s gives %s, want %s", recorded, build.Main.Path, got, want)
			}
		}
	}
}
