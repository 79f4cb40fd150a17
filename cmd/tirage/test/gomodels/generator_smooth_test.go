package gomodels

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// smoothProgram is a model like those of program, whose output "after" is continuous in the parameters
// and which never fails. Every other replication lies in a loop that is long enough to need checkpoints.
func smoothProgram(seed uint64, count int) string {
	text := prelude + "\nconst single = false\n\nfunc Replicate(p *Params, s *Streams, out *Outputs) {\nt := &state{p: p, s: s}\nswitch p.Which {\n"
	var functions strings.Builder
	for i := range count {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, uint64(i))), smooth: true}
		g.function(helper{fmt.Sprint("f", i, "_0"), "float64", "float64"}, 4)
		g.function(helper{fmt.Sprint("f", i), "float64", "float64"}, 12)
		call := fmt.Sprintf("t.noteSmooth(f%d(t, p.X*s.A.Uniform()))", i)
		if (seed+uint64(i))%2 == 0 {
			call = "for range s.B.Int(0, 40*p.N*p.N) {\n" + call + "\n}"
		}
		text += fmt.Sprintf("case %d:\n%s\n", i, call)
		functions.WriteString(g.text.String())
	}
	return text + "}\nout.After = t.sum + t.last*s.A.Uniform()\n}\n" + functions.String()
}

var smoothForms = []string{
	"($ + $)", "($ - $)", "squash($ * $)", "(squash($)*$ + $)", "($ / (2 + squash($)))", "(-id($))", "min($, $)", "max($, $)", "max($, 0)", "min(1, $)",
	"pick(?, $, $)", "math.Sqrt(1 + squash($))", "math.Abs($)", "math.Exp(squash($))", "math.FMA(squash($), $, $)", "float64(level($).flip())",
}

func (g *generator) smoothLeaf() string {
	return g.one("float64(2.5)", "t.p.X", "t.p.V["+g.index("3")+"]", "t.p.V["+g.index("3")+"]", "t.p.prepared["+g.index("2")+"]", "t.last", "t.s.A.Uniform()", "t.normal()")
}
