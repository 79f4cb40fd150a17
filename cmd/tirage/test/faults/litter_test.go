//go:build linux

package faults

import (
	"os"
	"strings"
	"testing"
)

func TestTheNextRunRemovesOnlyTheFolderOfAKilledOne(t *testing.T) {
	l := newLab(t, wrappers)
	folders := func() int {
		files, _ := os.ReadDir(l.temporary)
		return len(files)
	}
	starting := l.start("run", "foreign", "--device", "host")
	l.await("the plugin", func() bool { return len(l.matching("forger")) == 2 })
	l.succeeded(l.wait(l.start("describe", "unruly")))
	if folders() != 1 {
		t.Errorf("%d folders while a plugin starts", folders())
	}
	l.must(starting.Process.Kill())
	l.wait(starting)
	l.expectNoProcess()
	l.succeeded(l.run("describe", "unruly"))
}

func TestAKillLeavesNoDraftOfTheSamples(t *testing.T) {
	l := newLab(t, "")
	r := l.start("run", "unruly", "--device", "host", "-p", "fault=hang", "--samples", "samples.csv")
	l.awaitFile("hanging")
	l.must(r.Process.Kill())
	l.wait(r)
	// A file system without unnamed files needs the next run.
	l.succeeded(l.run("run", "unruly", "--device", "host", "-n", "2", "--samples", "samples.csv"))
	files, _ := os.ReadDir(l.folder)
	for _, file := range files {
		if strings.HasPrefix(file.Name(), ".") {
			t.Errorf("%s is left", file.Name())
		}
	}
}
