package authoring

import (
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestAFailedReplicationCanBeInspected(t *testing.T) {
	t.Parallel()
	folder := declare(t, "params.cap.default = 1\nparams.low.default = 0", header+` {
    out->x = uniform(s->a);
    if (out->x > p->cap) printf("too large: %.3f\n", out->x);
    fail_if(s->a, out->x > p->cap);
}`)
	write(t, folder, "models.toml", "[models.m]\ndeclaration = 'm.toml'\ndefaults = { cap = [1, 0.99] }")
	o := clitest.Run(t, folder, "run", "m", "--seed", "3", "-n", "256")
	expect(t, o, 1, "with cap=0.99", "fail_if")
	_, command, _ := strings.Cut(o.Stderr, "To compute that replication alone: tirage ")
	expect(t, clitest.Run(t, folder, strings.Fields(command)...), 0, "too large: 0.99", "NaN")
}
