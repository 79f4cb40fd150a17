package recovery_test

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// A limit on the size of files stands in for a full disk: writes fail halfway.
func TestFullDiskKeepsTheLastCheckpoint(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	const run = "run inventory -n 1e7"
	f.interrupt(run+slowly, syscall.SIGTERM)

	good := f.read(checkpoint)
	cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -f 1 && exec tirage "+run+slowly+" --checkpoint "+checkpoint)
	cmd.Dir = f.path
	said, err := cmd.CombinedOutput()
	if err == nil || !strings.Contains(string(said), "cannot write "+checkpoint) || f.read(checkpoint) != good {
		t.Fatalf("full from the start: %v\n%s", err, said)
	}

	p := f.start(run + slowly)
	p.until(p.began)
	if err := unix.Prlimit(p.cmd.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 512, Max: 512}, nil); err != nil {
		t.Fatal(err)
	}
	p.until(func() bool { return strings.Contains(p.said(), "the last good checkpoint is kept") })
	good = f.read(checkpoint)
	if status := p.stop(syscall.SIGTERM); status != 143 || f.read(checkpoint) != good {
		t.Fatalf("full in mid-run: status %d\n%s", status, p.said())
	}
	if files, _ := os.ReadDir(f.path); len(files) != 1 {
		t.Errorf("failed writes left files behind: %v", files)
	}
	if f.resume(run+quickly) != f.bits(run+quickly) {
		t.Error("the bits differ from those of an unbroken run")
	}
}
