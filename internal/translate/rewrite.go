package translate

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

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
		if t := info.TypeOf(n); lower.MayFuse(n.Op, t) && info.Types[n].Value == nil && !isRounded(info, around[len(around)-1]) {
			name := lower.TypeName(r.source, t, n.Pos())
			if name == "" {
				name = r.helper("Rounded")
			}
			r.insert(n.Pos(), name+"(")
			r.insert(n.End(), ")")
		}
	case *ast.AssignStmt:
		if op := n.Tok - token.ADD_ASSIGN + token.ADD; lower.MayFuse(op, info.TypeOf(n.Lhs[0])) {
			r.roundUpdate(n, op)
		}
	}
	return true
}

// helper names a function of package portable that rounds.
func (r *rewriter) helper(name string) string {
	r.keep[r.portable+".Rounded[int]"] = true // so that the file imports it
	return r.portable + "." + name
}

// roundUpdate rounds x *= y or x /= y. An element of a map may be left alone, since no sum can be fused through one.
func (r *rewriter) roundUpdate(n *ast.AssignStmt, op token.Token) {
	target, operator := n.Lhs[0], edit{start: n.TokPos, end: n.TokPos + 2}
	name := lower.TypeName(r.source, r.source.Info.TypeOf(target), n.Pos())
	switch {
	case name != "" && isPlain(target) && !strings.Contains(r.textOf(target), "\n"):
		operator.text = fmt.Sprintf("= %s(%s %v (", name, r.textOf(target), op)
		r.insert(n.End(), "))")
	case r.source.Info.Types[target].Addressable():
		r.insert(n.Pos(), r.helper(map[token.Token]string{token.MUL: "Multiply", token.QUO: "Divide"}[op])+"(&")
		operator.text = ","
		r.insert(n.End(), ")")
	default:
		return
	}
	r.edits = append(r.edits, operator)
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

// isRounded reports whether the node around a product keeps it from reaching a sum.
func isRounded(info *types.Info, around ast.Node) bool {
	switch n := around.(type) {
	case *ast.CallExpr:
		return info.Types[n.Fun].IsType() && !types.IsInterface(info.TypeOf(n.Fun))
	case *ast.BinaryExpr:
		return n.Op != token.ADD && n.Op != token.SUB && n.Op != token.MUL && n.Op != token.QUO
	}
	return false
}

// isPlain reports whether an expression can be written twice.
func isPlain(e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		switch n := node.(type) {
		case *ast.CallExpr:
			return false
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				return false
			}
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
	for _, mention := range slices.Sorted(maps.Keys(r.keep)) {
		text = fmt.Appendf(text, "\nvar _ = %s\n", mention)
	}
	return append(text, more...)
}
