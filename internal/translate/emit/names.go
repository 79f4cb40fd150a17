package emit

import (
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

var (
	// needed matches the types, macros and functions that a variable must not hide.
	needed = lazy.Regexp(`^(p|s|out|scalar|real|integer|wide|mask|word|min|max|uniform|choose|linux|unix|asm|typeof|printf|` +
		`(u?(char|short|int|long)|float|double|half|bool|quad)[0-9x]*|\w*_t|complex|imaginary|Params|Streams?|Outputs|Table|GoMark|` +
		`(go|to|as|cl|real|draw|any|uniform|chance|choose|gather|fail|standard|gamma|poisson|rewind|next|kernel|mask|one|load|store|table)_\w*)$`)
)

// unique returns a new name in C, as near as may be to the one wanted.
func (p *printer) unique(wanted string) string {
	wanted = ir.Identifier(wanted)
	if wire.Field(wanted) != wanted || strings.ToUpper(wanted) == wanted || needed().MatchString(wanted) {
		wanted = "the_" + wanted
	}
	name := wanted
	for p.taken[name] {
		p.suffixes[wanted] = max(p.suffixes[wanted], 1) + 1
		name = fmt.Sprint(wanted, "_", p.suffixes[wanted])
	}
	p.taken[name] = true
	return name
}

func (p *printer) name(v *ir.Var) string {
	field := wire.Field(v.Name)
	if v.Log {
		field = v.Name
	}
	switch holder := holders[v.Class]; {
	case p.names[v] != "":
	case holder == "":
		p.names[v] = p.unique(v.Name)
	case p.together:
		return fmt.Sprintf("%s[%d].%s", holder, v.Copy, field)
	default:
		return holder + "->" + field
	}
	return p.names[v]
}

// holders are the parameters of replicate.
var holders = map[ir.Class]string{ir.Input: "p", ir.Stream: "s", ir.Output: "out"}

// findDeclarations places each local variable before the first statement that
// uses it, in the innermost list that holds all those that do.
func findDeclarations(root *ir.Stmt) map[*ir.Stmt][]*ir.Var {
	type step struct{ first, at *ir.Stmt } // a list by its first statement, and a statement in it
	paths := map[*ir.Var][]step{}
	var order []*ir.Var
	use := func(v *ir.Var, path []step) {
		if v == nil || v.Class != ir.Local {
			return
		}
		known := paths[v]
		if known == nil {
			paths[v], order = append(known, path...), append(order, v)
			return
		}
		depth := 1
		for depth < min(len(known), len(path)) && known[depth].first == path[depth].first {
			depth++
		}
		paths[v] = known[:depth]
	}
	var walk func(list []*ir.Stmt, path []step)
	walk = func(list []*ir.Stmt, path []step) {
		for _, s := range list {
			here := append(path, step{list[0], s})
			use(s.Var, here)
			for e := range s.Exprs() {
				use(e.Var, here)
			}
			walk(s.Body, here)
			walk(s.Else, here)
		}
	}
	walk(root.Body, nil)
	declarations := map[*ir.Stmt][]*ir.Var{}
	for _, v := range order {
		at := paths[v][len(paths[v])-1].at
		declarations[at] = append(declarations[at], v)
	}
	return declarations
}

func (p *printer) declaresAt(s *ir.Stmt) bool { return len(p.declarations[s]) > 0 }
