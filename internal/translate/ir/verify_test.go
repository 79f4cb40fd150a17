package ir

import (
	"strings"
	"testing"
)

func TestVerifyFindsEachKindOfFault(t *testing.T) {
	p := &Program{Root: &Stmt{Kind: Block, Label: "failed"}}
	x, n, given, a := p.NewVar("x", Real, Local), p.NewVar("n", Int, Local), p.NewVar("given", Real, Input), p.NewVar("a", Real, Local)
	stream, stranger := p.NewVar("s", Real, Stream), &Var{Name: "stranger"}
	a.Array, a.Length = true, 2
	sound := Set(x, New(Add, Get(given), At(a, Get(n))))
	for want, list := range map[string][]*Stmt{
		"":                       {sound},
		"two places":             {sound, sound},
		"variable is not the":    {Set(stranger, Get(x))},
		"stranger is not the":    {Set(x, Get(stranger))},
		"cannot be set":          {Set(given, Get(x))},
		"another type":           {Set(n, Get(x))},
		"needs an integer index": {Set(a, Get(x))},
		"not fit its variable":   {Set(x, Get(a))},
		"n + x has the types":    {Set(x, New(Add, Get(n), Get(x)))},
		"no real":                {Set(x, Apply(&Function{Name: "f"}, Get(n)))},
		"not fit its way":        {{Kind: Draw, Var: n, Stream: stream, Way: Integer}},
		"no bool":                {{Kind: If, Value: Get(n)}},
		"cannot hold":            {{Kind: Block, Else: []*Stmt{sound}}},
		"no block or loop":       {{Kind: Exit, Target: &Stmt{Kind: Block}}},
	} {
		p.Root.Body = list
		if err := p.Verify(); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q, for:\n%v", err, want, p)
		}
	}
}
