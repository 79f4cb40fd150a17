// Package gomodels tests models that are written once, in Go.
package gomodels

import (
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
	"github.com/tirage-sim/tirage/framework"
)

func TestMain(m *testing.M) { clitest.Main(m, nil) }

func open(t *testing.T, device string) *framework.Host {
	t.Helper()
	h, err := framework.Open(framework.Options{Device: device})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(h.Close)
	return h
}
