//go:build !linux

package device

import "os"

// Here all reads take the pipe.

func newShared() *os.File { return nil }

func adviseHugePages([]byte) {}
