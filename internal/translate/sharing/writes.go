package sharing

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// Writes says where a replication may change what it shares. Each key is a variable
// of a package, a field of Params, or a variable that a lasting closure holds.
type Writes struct {
	Places  map[*types.Var]token.Pos // a statement that changes it, or else the likeliest mention
	Suspect *types.Var               // the first that has such a statement, or nil
}

// writes follows references only as far as is sure: through the variables and
// arguments that are never assigned to. The plugin sees the rest at run time.
type writes struct {
	*Reach
	Writes
	params   *types.Struct
	read     []*types.Var
	assigned map[types.Object]bool
	refersTo map[types.Object]*types.Var // the shared variable that a local one leads into
	rank     map[*types.Var]int
}

// The ranks of a mention.
const (
	mentioned = iota + 1
	handedOn
	perhapsWritten // by code that may never run
	written
)

// Writes is for the reach of Replicate.
func (r *Reach) Writes(params *types.Struct) Writes {
	w := &writes{
		Reach: r, Writes: Writes{Places: map[*types.Var]token.Pos{}}, params: params, read: r.Read(),
		assigned: map[types.Object]bool{}, refersTo: map[types.Object]*types.Var{}, rank: map[*types.Var]int{},
	}
	for node := range r.all {
		if n, ok := node.(*ast.AssignStmt); ok {
			for _, target := range n.Lhs {
				if name, ok := target.(*ast.Ident); ok {
					w.assigned[r.Uses[name]] = true
				}
			}
		}
	}
	if names := r.root.Type.Params.List[0].Names; len(names) > 0 {
		w.refersTo[r.Defs[names[0]]] = whole
	}
	for known := -1; known < len(w.refersTo); {
		known = len(w.refersTo)
		for _, root := range r.nodes[:r.named] {
			for node := range ast.Preorder(root) {
				w.follow(node)
			}
		}
	}
	for i, root := range r.nodes {
		for node := range ast.Preorder(root) {
			w.note(node, i < r.named)
		}
	}
	w.noteClosures()
	return w.Writes
}

// whole stands for all of Params.
var whole = types.NewVar(token.NoPos, nil, "", nil)

func (w *writes) refers(e ast.Expr) bool {
	if t := w.TypeOf(e); t != nil {
		switch t.Underlying().(type) {
		case *types.Pointer, *types.Slice, *types.Map:
			return true
		}
	}
	return false
}

// origin returns the shared variable that an expression is a part of, or refers into.
func (w *writes) origin(e ast.Expr) *types.Var {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if v, ok := w.Uses[e].(*types.Var); ok && slices.Contains(w.read, v) {
			return v
		} else if !w.assigned[w.Uses[e]] {
			return w.refersTo[w.Uses[e]]
		}
	case *ast.SelectorExpr:
		s := w.Selections[e]
		if s == nil {
			return w.origin(e.Sel)
		}
		v := w.origin(e.X)
		if v == whole && s.Kind() == types.FieldVal {
			return w.params.Field(s.Index()[0])
		}
		return v
	case *ast.IndexExpr:
		return w.origin(e.X)
	case *ast.SliceExpr:
		return w.origin(e.X)
	case *ast.StarExpr:
		return w.origin(e.X)
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return w.origin(e.X)
		}
	}
	return nil
}

func (w *writes) bind(name ast.Expr, value ast.Expr) {
	id, _ := name.(*ast.Ident)
	local := w.Defs[id]
	if local == nil || w.refersTo[local] != nil || !w.refers(id) {
		return
	}
	// All of Params is known only by its own type, since its fields go by their indexes.
	if v := w.origin(value); v != nil && (v != whole || types.Identical(local.Type().Underlying(), w.TypeOf(w.root.Type.Params.List[0].Type))) {
		w.refersTo[local] = v
	}
}

func (w *writes) follow(node ast.Node) {
	switch n := node.(type) {
	case *ast.AssignStmt:
		for i := 0; i < len(n.Lhs) && len(n.Lhs) == len(n.Rhs); i++ {
			w.bind(n.Lhs[i], n.Rhs[i])
		}
	case *ast.RangeStmt:
		w.bind(n.Value, n.X)
	case *ast.CallExpr:
		body, args := w.bodies[w.callee(n)], n.Args
		if body == nil {
			return
		}
		if method, ok := n.Fun.(*ast.SelectorExpr); body.Recv != nil && (!ok || w.Selections[method] == nil || w.Selections[method].Kind() != types.MethodVal) {
			return
		} else if body.Recv != nil && len(body.Recv.List[0].Names) > 0 {
			w.bind(body.Recv.List[0].Names[0], method.X)
		}
		for _, field := range body.Type.Params.List {
			for _, name := range field.Names {
				if _, variadic := field.Type.(*ast.Ellipsis); len(args) > 0 && !variadic {
					w.bind(name, args[0])
					args = args[1:]
				}
			}
		}
	}
}

func (w *writes) mark(v *types.Var, at token.Pos, rank int) {
	if v == nil || v == whole || rank <= w.rank[v] {
		return
	}
	w.Places[v], w.rank[v] = at, rank
	if rank == written && w.Suspect == nil {
		w.Suspect = v
	}
}

// targets lists what a statement or a built-in function writes to, or into.
func (w *writes) targets(node ast.Node) []ast.Expr {
	switch n := node.(type) {
	case *ast.AssignStmt:
		if n.Tok != token.DEFINE {
			return n.Lhs
		}
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	case *ast.CallExpr:
		if f, ok := w.Uses[nameOf(n.Fun)].(*types.Builtin); ok && slices.Contains([]string{"clear", "copy", "delete"}, f.Name()) {
			return n.Args[:1]
		}
	}
	return nil
}

func (w *writes) note(node ast.Node, named bool) {
	rank := perhapsWritten
	if named {
		rank = written
	}
	for _, target := range w.targets(node) {
		w.mark(w.origin(target), target.Pos(), rank)
	}
	switch n := node.(type) {
	case *ast.CallExpr:
		for _, e := range append([]ast.Expr{n.Fun}, n.Args...) {
			if e == n.Fun || w.refers(e) && nameOf(n.Fun).String() != "len" {
				w.mark(w.origin(e), e.Pos(), handedOn)
			}
		}
	case *ast.Ident:
		v, _ := w.Uses[n].(*types.Var)
		if slices.Contains(w.read, v) || slices.Contains(slices.Collect(w.params.Fields()), v) {
			w.mark(v, n.Pos(), mentioned)
		}
	}
}

// noteClosures finds literals that a replication may call, that were made before it, and that change what they hold.
func (w *writes) noteClosures() {
	var called []types.Type
	for node := range w.all {
		if call, ok := node.(*ast.CallExpr); ok && w.callee(call) == nil && w.origin(call.Fun) != nil {
			called = append(called, w.TypeOf(call.Fun).Underlying())
		}
	}
	within := func(pos token.Pos, node ast.Node) bool { return node.Pos() <= pos && pos < node.End() }
	for _, root := range w.nodes {
		literal, ok := root.(*ast.FuncLit)
		if !ok || !slices.ContainsFunc(called, func(t types.Type) bool { return types.Identical(t, w.TypeOf(literal)) }) {
			continue
		}
		for node := range ast.Preorder(literal) {
			for _, target := range w.targets(node) {
				v, _ := w.Uses[firstName(target)].(*types.Var)
				if v != nil && !w.isGlobal(v) && !slices.ContainsFunc(w.nodes, func(n ast.Node) bool { return within(v.Pos(), n) }) {
					w.mark(v, target.Pos(), written)
				}
			}
		}
	}
}

func firstName(e ast.Expr) *ast.Ident {
	for node := range ast.Preorder(e) {
		if name, ok := node.(*ast.Ident); ok {
			return name
		}
	}
	return nil
}
