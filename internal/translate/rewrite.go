package translate

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/lower"
)

// rewriter edits a file so that Go computes the bits of the kernel: it puts package
// portable in the place of math, and keeps products from being fused with sums.
// Every line keeps its number.
type rewriter struct {
	*Model
	file     *ast.File
	text     []byte
	own      *types.Package
	edits    []edit
	keep     map[string]bool // what the file must still mention of math, or its import would be unused
	portable string          // the name to import it under
}

type edit struct {
	start, end token.Pos
	text       string
}

func (r *rewriter) replace(node ast.Node, text string) {
	r.edits = append(r.edits, edit{node.Pos(), node.End(), text})
}

func (r *rewriter) insert(at token.Pos, text string) { r.edits = append(r.edits, edit{at, at, text}) }

func (r *rewriter) textOf(node ast.Node) string {
	return string(r.text[node.Pos()-r.file.FileStart : node.End()-r.file.FileStart])
}

// visit is given each node, with those around it.
func (r *rewriter) visit(node ast.Node, around []ast.Node) (lookInside bool) {
	info := r.source.Info
	switch n := node.(type) {
	case *ast.SelectorExpr:
		return info.Selections[n] != nil || !r.standIn(n, n.Sel)
	case *ast.Ident:
		r.standIn(n, n)
	case *ast.BinaryExpr:
		if name := r.fusible(n.Op, n.X, n.Y); name != "" && info.Types[n].Value == nil && !isRounded(info, around[len(around)-1]) {
			r.insert(n.Pos(), name+"(")
			r.insert(n.End(), ")")
		}
	case *ast.AssignStmt:
		op := n.Tok - token.ADD_ASSIGN + token.ADD
		if name := r.fusible(op, n.Lhs[0], n.Rhs[0]); name != "" && isPlain(n.Lhs[0]) {
			r.edits = append(r.edits, edit{n.TokPos, n.TokPos + 2, fmt.Sprintf("= %s(%s %v (", name, r.textOf(n.Lhs[0]), op)})
			r.insert(n.End(), "))")
		}
	}
	return true
}

func (r *rewriter) standIn(e ast.Expr, name *ast.Ident) (replaced bool) {
	f, ok := r.source.Info.Uses[name].(*types.Func)
	if !ok || f.Pkg() == nil || f.Pkg().Path() != "math" || lower.StandIn(r.source, f) == nil {
		return false
	}
	r.keep[r.textOf(e)] = true
	r.replace(e, r.portable+"."+f.Name())
	return true
}

// fusible names the type of an operation that Go may fuse with a sum, or is empty.
// Go makes a product of a division by a power of two.
func (r *rewriter) fusible(op token.Token, x, y ast.Expr) string {
	if op != token.MUL && (op != token.QUO || r.source.Info.Types[y].Value == nil) {
		return ""
	}
	switch t := types.Unalias(r.source.Info.TypeOf(x)).(type) {
	case *types.TypeParam:
		return t.Obj().Name()
	case *types.Named:
		if t.Underlying() != types.Typ[types.Float64] || t.TypeArgs() != nil {
			return ""
		} else if t.Obj().Pkg() == r.own {
			return t.Obj().Name()
		}
		for _, spec := range r.file.Imports {
			if spec.Path.Value == fmt.Sprintf("%q", t.Obj().Pkg().Path()) && spec.Name == nil && t.Obj().Exported() {
				return t.Obj().Pkg().Name() + "." + t.Obj().Name()
			}
		}
	case *types.Basic:
		if t.Kind() == types.Float64 {
			return "float64"
		}
	}
	return ""
}

// isRounded reports whether the node around a product keeps it from reaching a sum.
func isRounded(info *types.Info, around ast.Node) bool {
	switch n := around.(type) {
	case *ast.CallExpr:
		return info.Types[n.Fun].IsType()
	case *ast.BinaryExpr:
		return n.Op != token.ADD && n.Op != token.SUB && n.Op != token.MUL && n.Op != token.QUO
	}
	return false
}

// isPlain reports whether an expression can be written twice.
func isPlain(e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		if _, calls := node.(*ast.CallExpr); calls {
			return false
		}
	}
	return true
}

// result applies the edits, and appends some declarations.
func (r *rewriter) result(more string) []byte {
	slices.SortStableFunc(r.edits, func(a, b edit) int { return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.end, b.end)) })
	var text []byte
	done := r.file.FileStart
	for _, e := range r.edits {
		text = append(append(text, r.text[done-r.file.FileStart:e.start-r.file.FileStart]...), e.text...)
		done = e.end
	}
	text = append(append(text, r.text[done-r.file.FileStart:]...), '\n')
	if len(r.keep) > 0 {
		var mentions []string
		for mention := range r.keep {
			mentions = append(mentions, mention)
		}
		text = fmt.Appendf(text, "\nvar _ = %s\n", slices.Min(mentions))
	}
	return append(text, more...)
}
