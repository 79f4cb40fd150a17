package device

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tirage-sim/tirage/internal/system/version"
)

// Remember keeps the answer to a costly question about this device and driver,
// beside the compiled kernels. It may be lost at any time.
func (d *Device) Remember(question, answer string) {
	if path := d.answerFile(question); path != "" {
		_ = os.Mkdir(filepath.Dir(path), 0o700)
		_ = os.Remove(path)
		_ = os.Symlink(answer, path) // a link is written whole or not at all
	}
}

// Recall returns what was remembered, or nothing.
func (d *Device) Recall(question string) string {
	answer, _ := os.Readlink(d.answerFile(question))
	return answer
}

func (d *Device) answerFile(question string) string {
	if d.cache == "" {
		return ""
	}
	key := sha256.Sum256(fmt.Appendln(nil, version.Tirage, d.Name, d.Platform, d.Driver, d.Kind, d.Double, question))
	return filepath.Join(d.cache, "tirage-known", fmt.Sprintf("%.16x", key))
}
