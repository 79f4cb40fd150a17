package textfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

// The file system here stands for NFS, which has no unnamed files.
func TestTheNextWriterRemovesOnlyAnAbandonedDraft(t *testing.T) {
	folder := t.TempDir()
	target := filepath.Join(folder, "samples.csv")
	begin := func(text string, wantFiles int) *pendingFile {
		t.Helper()
		p, err := newPendingFile(target, func(string) (*os.File, error) { return nil, errors.ErrUnsupported })
		if err == nil {
			_, err = p.WriteString(text)
		}
		if files, _ := os.ReadDir(folder); err != nil || len(files) != wantFiles {
			t.Fatalf("got %v, %v; want %d files", files, err, wantFiles)
		}
		return p
	}
	begin("killed", 1).Close()
	first, second := begin("first", 1), begin("second", 2)
	for want, p := range map[string]*pendingFile{"first": first, "second": second} {
		err := p.replace()
		p.discard()
		if got, _ := os.ReadFile(target); err != nil || string(got) != want {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
	begin("dropped", 2).discard()
	if files, _ := os.ReadDir(folder); len(files) != 1 {
		t.Errorf("left: %v", files)
	}
}
