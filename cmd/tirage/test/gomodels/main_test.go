// Package gomodels tests models that are written once, in Go.
package gomodels

import (
	"fmt"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/translate/analyse"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

func TestMain(m *testing.M) {
	analyse.Watch = func(pass string, p *ir.Program) {
		if err := p.Verify(); err != nil {
			panic(fmt.Sprintf("after %s: %v", pass, err)) // which leaves the model without a kernel
		}
	}
	clitest.Main(m, nil)
}

func open(t *testing.T, device string) *framework.Host {
	t.Helper()
	h, err := framework.Open(framework.Options{Device: device})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(h.Close)
	return h
}
