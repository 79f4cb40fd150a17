// Package sharing finds the variables through which a model's configurations and
// replications could reach each other. The plugin watches these variables while it
// runs, and so sees what really changes, by whatever route.
package sharing

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/load"
)

// Code is the packages of a model's author.
type Code struct {
	*types.Info
	own    map[*types.Package]bool
	bodies map[*types.Func]*ast.FuncDecl
	values map[types.Object]*ast.ValueSpec
	loose  []ast.Node // what may be called without being named: methods, literals, and functions used as values
}

// Read indexes some packages.
func Read(info *types.Info, packages []*load.Package) *Code {
	c := &Code{Info: info, own: map[*types.Package]bool{}, bodies: map[*types.Func]*ast.FuncDecl{}, values: map[types.Object]*ast.ValueSpec{}}
	called := map[*ast.Ident]bool{}
	for _, pkg := range packages {
		c.own[pkg.Types] = true
		for _, file := range pkg.Files {
			for node := range ast.Preorder(file) {
				c.index(node, called)
			}
		}
	}
	return c
}

func (c *Code) index(node ast.Node, called map[*ast.Ident]bool) {
	switch n := node.(type) {
	case *ast.FuncDecl:
		if f, ok := c.Defs[n.Name].(*types.Func); ok && n.Body != nil {
			c.bodies[f] = n
			if n.Recv != nil {
				c.loose = append(c.loose, n)
			}
		}
	case *ast.ValueSpec:
		for _, name := range n.Names {
			c.values[c.Defs[name]] = n
		}
	case *ast.FuncLit:
		c.loose = append(c.loose, n)
	case *ast.CallExpr:
		called[nameOf(n.Fun)] = true
	case *ast.Ident:
		if _, isFunction := c.Uses[n].(*types.Func); isFunction && !called[n] {
			c.loose = append(c.loose, n)
		}
	}
}

// nameOf returns the last name in f, pkg.f, x.f or f[T], or nil.
func nameOf(e ast.Expr) *ast.Ident {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		return e.Sel
	case *ast.IndexExpr:
		return nameOf(e.X)
	case *ast.IndexListExpr:
		return nameOf(e.X)
	}
	return nil
}

// callee returns the function that a call names, or nil.
func (c *Code) callee(call *ast.CallExpr) *types.Func {
	if f, ok := c.Uses[nameOf(call.Fun)].(*types.Func); ok {
		return f.Origin()
	}
	return nil
}

func (c *Code) isGlobal(v *types.Var) bool { return c.own[v.Pkg()] && v.Parent() == v.Pkg().Scope() }

// Reach is all the code that a function may run, and perhaps more.
type Reach struct {
	*Code
	Variables []*types.Var // of the author's packages, that it mentions
	Others    []string     // the paths of the other packages whose functions or variables it mentions
	nodes     []ast.Node
	named     int  // how many of the nodes it leads to by name; the rest may never run
	unnamed   bool // it calls something that it does not name
	met       map[ast.Node]bool
	root      *ast.FuncDecl
}

// From follows the calls of a function, or of those in the first value of a variable.
func (c *Code) From(function types.Object) *Reach {
	r := &Reach{Code: c, met: map[ast.Node]bool{}}
	switch f := function.(type) {
	case *types.Func:
		r.root = c.bodies[f]
		if r.root != nil {
			r.add(r.root)
		}
	case *types.Var:
		r.add(c.values[f])
		r.unnamed = holdsCode(f.Type()) // it may have been given another
	}
	r.visitFrom(0)
	r.named = len(r.nodes)
	if r.unnamed {
		r.add(c.loose...)
		r.visitFrom(r.named)
	}
	return r
}

func (r *Reach) visitFrom(first int) {
	for i := first; i < len(r.nodes); i++ {
		for node := range ast.Preorder(r.nodes[i]) {
			r.visit(node)
		}
	}
}

func (r *Reach) add(nodes ...ast.Node) {
	for _, node := range nodes {
		if !r.met[node] {
			r.met[node], r.nodes = true, append(r.nodes, node)
		}
	}
}

func (r *Reach) visit(node ast.Node) {
	switch n := node.(type) {
	case *ast.Ident:
		switch object := r.Uses[n].(type) {
		case *types.Func:
			r.noteOther(object)
			if body := r.bodies[object.Origin()]; body != nil {
				r.add(body)
			}
		case *types.Var:
			r.noteOther(object)
			if r.isGlobal(object) && !slices.Contains(r.Variables, object) {
				r.Variables = append(r.Variables, object)
			}
		}
	case *ast.CallExpr:
		r.unnamed = r.unnamed || r.callsUnnamed(n)
	case *ast.RangeStmt:
		if t := r.TypeOf(n.X); t != nil && holdsCode(t) {
			r.unnamed = true
		}
	}
}

func (r *Reach) noteOther(object types.Object) {
	if pkg := object.Pkg(); pkg != nil && !r.own[pkg] && object.Parent() == pkg.Scope() && !slices.Contains(r.Others, pkg.Path()) {
		r.Others = append(r.Others, pkg.Path())
	}
}

// callsUnnamed reports whether a call may lead to code of the author's that it does not name.
func (r *Reach) callsUnnamed(call *ast.CallExpr) bool {
	f, kind := r.callee(call), r.Types[call.Fun]
	if f == nil {
		return !kind.IsType() && !kind.IsBuiltin()
	}
	if r.bodies[f] != nil {
		return false
	}
	if receiver := f.Signature().Recv(); receiver != nil && (types.IsInterface(receiver.Type()) || f.Pkg().Path() == "sync" && f.Name() == "Get") {
		return true
	}
	return slices.ContainsFunc(call.Args, r.givesCode)
}

// givesCode reports whether a library could call the author's code through an argument. A literal is part of the caller anyway.
func (r *Reach) givesCode(arg ast.Expr) bool {
	t := r.TypeOf(arg)
	if _, isLiteral := arg.(*ast.FuncLit); isLiteral || t == nil {
		return false
	}
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	named, _ := types.Unalias(t).(*types.Named)
	return holdsCode(t) || named != nil && r.own[named.Obj().Pkg()] && named.NumMethods() > 0
}

func holdsCode(t types.Type) bool {
	_, isFunction := t.Underlying().(*types.Signature)
	return isFunction || types.IsInterface(t)
}

// Read lists the variables whose values the code may use: not those that it only counts in.
func (r *Reach) Read() []*types.Var {
	counted, read := map[ast.Expr]bool{}, map[types.Object]bool{}
	for node := range r.all {
		switch n := node.(type) {
		case *ast.IncDecStmt:
			counted[n.X] = true
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				counted[target] = n.Tok != token.DEFINE
			}
		case *ast.Ident:
			read[r.Uses[n]] = read[r.Uses[n]] || !counted[n]
		}
	}
	return slices.DeleteFunc(slices.Clone(r.Variables), func(v *types.Var) bool { return !read[v] })
}

func (r *Reach) all(yield func(ast.Node) bool) {
	for _, root := range r.nodes {
		for node := range ast.Preorder(root) {
			if !yield(node) {
				return
			}
		}
	}
}
