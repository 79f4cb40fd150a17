package analyse

import (
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// Copies is how many configurations of a sweep run together.
const Copies = 4

// mostTogether limits the statements of a program that is worth its copies' registers and time to build.
const mostTogether = 120

// Together makes a program that runs several configurations in one pass, each with
// its own variables, so that one's work fills the time in which another waits for
// its last turn. They share the uniform loops and branches, and the draws made in
// all lanes, so they must be alike in the inputs that decide those. To fail is
// to give up: the configurations are then run one by one.
//
// The program must have been analysed. The result is nil if there is nothing to gain.
func Together(p *ir.Program) (together *ir.Program, alike []*ir.Var) {
	z := &zipper{
		from: p, to: &ir.Program{Root: &ir.Stmt{Kind: ir.Block, Label: "apart"}, Budget: p.Budget},
		shared: map[*ir.Stmt]bool{}, ownStreams: map[*ir.Var]bool{}, variables: map[*ir.Var]*[Copies]*ir.Var{},
	}
	if sizeOf(p) > mostTogether || !z.divide(p.Root.Body, false) || !z.hasLoop {
		return nil, nil
	}
	z.targets = map[*ir.Stmt]*ir.Stmt{p.Root: z.to.Root}
	z.to.Root.Body = z.zip(p.Root.Body)
	run(z.to, forCopies)
	return z.to, z.deciders()
}

type zipper struct {
	from, to   *ir.Program
	shared     map[*ir.Stmt]bool // the statements that the copies do not each have
	ownStreams map[*ir.Var]bool  // that each copy draws from by itself
	hasLoop    bool
	variables  map[*ir.Var]*[Copies]*ir.Var
	targets    map[*ir.Stmt]*ir.Stmt
}

// divide finds what is shared. It fails if a copy would have to leave something shared, or is busy enough by itself.
func (z *zipper) divide(list []*ir.Stmt, inLoop bool) (ok bool) {
	for _, s := range list {
		if s.Masked || !isWorthSharing(s, z.from.Root) {
			if !z.standsAlone(s, inLoop) {
				return false
			}
			continue
		}
		z.shared[s], z.hasLoop = true, z.hasLoop || s.Kind == ir.Loop && slices.ContainsFunc(slices.Collect(ir.All(s)), isDraw)
		if !z.divide(s.Body, inLoop || s.Kind == ir.Loop) || !z.divide(s.Else, inLoop) {
			return false
		}
	}
	return true
}

func isDraw(s *ir.Stmt) bool { return s.Kind == ir.Draw }

func isWorthSharing(s, root *ir.Stmt) bool {
	for inner := range ir.All(s) {
		if inner.Kind == ir.Loop || inner.Kind == ir.Exit && inner.Target != root || isDraw(inner) {
			return !isDraw(s) || !slices.ContainsFunc(s.Args, (*ir.Expr).Varying)
		}
	}
	return false
}

func (z *zipper) standsAlone(s *ir.Stmt, inLoop bool) bool {
	inside := map[*ir.Stmt]bool{z.from.Root: true}
	for inner := range ir.All(s) {
		inside[inner] = true
		if inner.Kind == ir.Exit && !inside[inner.Target] || inner.Kind == ir.Forget && inner.Var.Length > 64 {
			return false
		}
		if isDraw(inner) {
			z.ownStreams[inner.Stream] = true
		}
		for e := range inner.Exprs() {
			if inLoop && e.Op == ir.Call && e.Function.Costly && e.Varying() {
				return false
			}
		}
	}
	return true
}

func (z *zipper) isShared(s *ir.Stmt) bool { return z.shared[s] && !z.ownStreams[s.Stream] }

func (z *zipper) zip(list []*ir.Stmt) (zipped []*ir.Stmt) {
	for i := 0; i < len(list); i++ {
		s := list[i]
		if !z.isShared(s) { // each copy has a whole run of such statements, so that few of its values need registers meanwhile
			end := i + 1
			for end < len(list) && !z.isShared(list[end]) {
				end++
			}
			for k := range Copies {
				zipped = append(zipped, z.copies(list[i:end], k)...)
			}
			i = end - 1
			continue
		}
		first := z.head(s, 0)
		first.Body, first.Else = z.zip(s.Body), z.zip(s.Else)
		zipped = append(zipped, first)
		for k := 1; k < Copies && s.Var != nil; k++ {
			zipped = append(zipped, &ir.Stmt{Kind: ir.Assign, Pos: s.Pos, Var: z.variable(s.Var, k), Value: ir.Get(first.Var)})
		}
	}
	return zipped
}

func (z *zipper) copies(list []*ir.Stmt, k int) (copied []*ir.Stmt) {
	for _, s := range list {
		c := z.head(s, k)
		c.Body, c.Else = z.copies(s.Body, k), z.copies(s.Else, k)
		copied = append(copied, c)
	}
	return copied
}

// head copies a statement but for those that it holds.
func (z *zipper) head(s *ir.Stmt, k int) *ir.Stmt {
	c := s.Renamed(func(v *ir.Var) *ir.Var { return z.variable(v, k) })
	z.targets[s], c.Target = c, z.targets[s.Target]
	return c
}

func (z *zipper) variable(v *ir.Var, k int) *ir.Var {
	if v == nil {
		return nil
	}
	if z.variables[v] == nil {
		z.variables[v] = new([Copies]*ir.Var)
		for i := range Copies {
			c := z.to.NewVar("", v.Type, v.Class)
			id := c.ID
			*c = *v
			c.ID, c.Copy = id, i
			z.variables[v][i] = c
		}
	}
	if v.Class == ir.Constant {
		k = 0
	}
	return z.variables[v][k]
}

// deciders lists the inputs that bear on what is shared.
func (z *zipper) deciders() (inputs []*ir.Var) {
	found := map[*ir.Var]bool{}
	var note func(*ir.Stmt)
	var noteSetters func([]*ir.Stmt, *ir.Var)
	note = func(s *ir.Stmt) {
		for e := range s.Exprs() {
			if e.Var == nil || found[e.Var] {
				continue
			}
			found[e.Var] = true
			if e.Var.Class == ir.Input {
				inputs = append(inputs, e.Var)
			}
			noteSetters(z.from.Root.Body, e.Var)
		}
	}
	noteSetters = func(list []*ir.Stmt, v *ir.Var) {
		for _, s := range list {
			if z.isShared(s) {
				noteSetters(slices.Concat(s.Body, s.Else), v)
			} else if ir.Writes(v, s) {
				for inner := range ir.All(s) {
					note(inner)
				}
			}
		}
	}
	for s := range ir.All(z.from.Root) {
		if z.isShared(s) {
			note(s)
		}
	}
	return inputs
}
