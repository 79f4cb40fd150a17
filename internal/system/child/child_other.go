//go:build !linux

package child

import "os"

func killOnHangup(*os.File, int) {}
