package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/load"
)

// function is something to call: a declared function, or a literal with the frame around it.
type function struct {
	declared *types.Func
	typeArgs []types.Type

	signature *types.Signature
	body      *ast.BlockStmt
	around    *frame
}

// frame is one call being inlined.
type frame struct {
	caller, around *frame
	called         token.Pos
	body           *ast.BlockStmt
	library        bool
	typeArgs       map[*types.TypeParam]types.Type
	variables      map[*types.Var]place
	hoisted        map[ast.Expr][]value
	passed         map[ast.Expr]*early
	jumps          []jumps
	results        []place
	end            *ir.Stmt
}

// captured is the frame as a func literal sees it. Code that is lowered twice, as after
// a fallthrough, declares its variables twice, and each literal must keep its own.
func (f *frame) captured() *frame {
	return &frame{around: f.around, library: f.library, typeArgs: f.typeArgs, variables: maps.Clone(f.variables)}
}

// IsTirage reports whether a package is of Tirage's own module.
func IsTirage(pkg *load.Package) bool { return pkg.Module != nil && pkg.Module.Path == version.Module }

// IsForeign reports whether a package is of neither Tirage nor the author, whose builds cannot change it.
func IsForeign(pkg *load.Package) bool {
	return pkg == nil || pkg.Module != nil && pkg.Module.Version != "" && !IsTirage(pkg)
}

// namedFunction returns the function that an expression names, if it does, with its type arguments.
func (l *lowerer) namedFunction(e ast.Expr) (*types.Func, []types.Type) {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		return l.namedFunction(e.X)
	case *ast.IndexListExpr:
		return l.namedFunction(e.X)
	case *ast.SelectorExpr:
		if l.info.Selections[e] == nil {
			return l.namedFunction(e.Sel)
		}
	case *ast.Ident:
		if f, ok := l.info.Uses[e].(*types.Func); ok {
			return f, l.resolveAll(l.info.Instances[e].TypeArgs)
		}
	}
	return nil, nil
}

func (l *lowerer) functionCell(f *types.Func, typeArgs []types.Type) *cell {
	key := f.FullName()
	for _, t := range typeArgs {
		key += " " + t.String()
	}
	if l.functions[key] == nil {
		l.functions[key] = l.sharedCell(f.Type())
		l.functions[key].function = &function{declared: f, typeArgs: typeArgs}
	}
	return l.functions[key]
}

func (l *lowerer) call(e *ast.CallExpr) []value {
	l.at(e)
	if name, ok := ast.Unparen(e.Fun).(*ast.Ident); ok && l.info.Types[name].IsBuiltin() {
		return l.builtin(name.Name, e)
	}
	f, typeArgs := l.namedFunction(e.Fun)
	l.hoist(e.Fun)
	beforeArguments := len(l.out)
	l.hoist(e.Args...)
	l.at(e)
	if f != nil && slices.Contains([]string{"errors.New", "fmt.Errorf"}, f.FullName()) {
		// Nothing on a device can read the text of an error, so it is only not nil.
		l.checkOperands(e.Args)
		if l.errors[e.Pos()] == nil {
			l.errors[e.Pos()] = l.sharedCell(l.typeOf(e))
		}
		return []value{{typ: l.typeOf(e), ref: referenceTo(whole(l.errors[e.Pos()]))}}
	}
	if f != nil {
		callee := l.resolveFunction(f, typeArgs) // so that a refusal names the function, not an argument
		return l.invoke(callee, l.arguments(e))
	}
	if method, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr); ok && l.info.Selections[method] != nil && l.info.Selections[method].Kind() == types.MethodVal {
		f, receiver := l.method(method, l.since(passed{method.X, beforeArguments}))
		return l.callMethod(f, receiver, l.arguments(e), l.info.TypeOf(e))
	}
	return l.callValue(l.eval(e.Fun), l.arguments(e), l.info.TypeOf(e))
}

// checkOperands fails where Go would panic in working out the author's expressions, whose values are not needed.
func (l *lowerer) checkOperands(list []ast.Expr) {
	for _, e := range list {
		if _, isNumber := scalarType(l.typeOf(e)); !l.frame.library && isNumber && !is(l.typeOf(e), types.IsString) {
			l.eval(e)
		} else if index, ok := ast.Unparen(e).(*ast.IndexExpr); ok && !l.frame.library {
			l.place(index)
		}
	}
}

// arguments gathers the last of a variadic call in a slice.
func (l *lowerer) arguments(e *ast.CallExpr) []value {
	args, signature := l.evalAll(e.Args), l.typeOf(e.Fun).Underlying().(*types.Signature)
	if !signature.Variadic() || e.Ellipsis.IsValid() {
		return args
	}
	last := signature.Params().Len() - 1
	t := l.resolve(signature.Params().At(last).Type())
	if len(args) == last {
		return append(args, null())
	}
	rest := l.temporary("rest", types.NewArray(element(t), int64(len(args)-last)))
	for i, arg := range args[last:] {
		l.assign(rest.element(ir.IntConst(i)), arg)
	}
	return append(args[:last], value{typ: t, ref: sliceOf(rest)})
}

// findMethod looks in a type for the method with the name of another. The path leads through embedded fields.
func findMethod(t types.Type, like types.Object) (_ *types.Func, path []int) {
	found, path, _ := types.LookupFieldOrMethod(t, true, like.Pkg(), like.Name())
	return found.(*types.Func), path[:len(path)-1]
}

// method finds the method in the receiver's own type, which may have been a type parameter.
func (l *lowerer) method(e *ast.SelectorExpr, read *early) (*types.Func, value) {
	t := l.typeOf(e.X)
	f, path := findMethod(t, l.info.Selections[e].Obj())
	wanted := f.Signature().Recv().Type()
	if types.IsInterface(wanted) {
		l.refuseLateChange(read)
	}
	if len(path) == 0 && isPointer(t) == isPointer(wanted) {
		return f, l.eval(e.X)
	}
	return f, l.receiver(f, l.operand(e.X), path)
}

// receiver is what a method takes of a place.
func (l *lowerer) receiver(f *types.Func, p place, path []int) value {
	switch p, wanted := l.descend(p, path), f.Signature().Recv().Type(); {
	case isPointer(p.typ()) == isPointer(wanted):
		return l.load(p)
	case isPointer(wanted):
		return value{typ: types.NewPointer(p.typ()), ref: referenceTo(p)}
	default:
		return l.load(l.follow(l.load(p).ref, element(p.typ())))
	}
}

func (l *lowerer) callMethod(f *types.Func, receiver value, args []value, result types.Type) []value {
	if f.Signature().TypeParams().Len() > 0 {
		l.refuseNew("the generic method " + f.Name())
	}
	wanted := f.Signature().Recv().Type()
	if types.IsInterface(wanted) {
		return l.dispatch(receiver, f, args, result)
	} else if isPointer(wanted) {
		wanted = element(wanted)
	}
	callee := l.resolveFunction(f, slices.Collect(types.Unalias(wanted).(*types.Named).TypeArgs().Types()))
	return l.invoke(callee, append([]value{receiver}, args...))
}

// callValue calls whichever function a value holds.
func (l *lowerer) callValue(callee value, args []value, result types.Type) []value {
	return l.callEach(callee.ref, callee.typ, result, func(c *cell) []value {
		if c.function.body == nil {
			return l.invoke(l.resolveFunction(c.function.declared, c.function.typeArgs), args)
		}
		return l.invoke(c.function, args)
	})
}

// callEach makes a call for whichever target a reference of the type t has.
func (l *lowerer) callEach(r *reference, t, result types.Type, call func(*cell) []value) (results []value) {
	targets := l.follow(r, t)
	if len(r.targets) == 1 {
		return call(r.targets[0])
	}
	list, ok := result.(*types.Tuple)
	if !ok {
		list = types.NewTuple(types.NewVar(0, nil, "", result))
	}
	var places []place
	for v := range list.Variables() {
		places = append(places, l.zeroed("result", l.resolve(v.Type())))
	}
	if len(r.targets) > 0 {
		l.each(targets, func(c *cell) {
			for i, v := range call(c) {
				l.assign(places[i], v)
			}
		})
	}
	for _, p := range places {
		results = append(results, l.load(p))
	}
	return results
}

// resolveFunction finds the code of a function, or of what stands in for it. One that is built in has none.
func (l *lowerer) resolveFunction(f *types.Func, typeArgs []types.Type) *function {
	f = f.Origin()
	if standIn := StandIn(l.source, f); standIn != nil && !(l.frame.library && l.intrinsicOf(f) != nil) {
		f = standIn
	}
	if l.intrinsicOf(f) != nil || isTallyMethod(f) {
		return &function{declared: f}
	}
	declaration := l.declarations[f]
	if declaration == nil || IsForeign(l.source.Package(f.Pkg().Path())) {
		name := f.Pkg().Name() + "." + f.Name()
		switch {
		case strings.HasPrefix(f.Pkg().Path(), "math/rand"), f.Pkg().Path() == "crypto/rand":
			l.refuse("it calls %s; draw from a stream, as with s.Uniform() or package draw", name)
		case f.Pkg().Path() == "fmt" || f.Pkg().Path() == "log":
			l.refuse("it calls %s; take that out once the model works", name)
		case name == "sort.Slice" || name == "sort.SliceStable" || name == "slices.SortFunc":
			l.refuse("it calls %s; use slices.SortStableFunc, which leaves ties in the same order everywhere", name)
		case f.Pkg().Path() == "container/heap" || f.Pkg().Path() == "container/list":
			l.refuse("it calls %s; use the calendar or the queue of package events", name)
		}
		l.refuse("it calls %s, which has no translation; call it in Prepare, or write it out in the model's package", name)
	}
	return &function{declared: f, typeArgs: typeArgs, signature: f.Signature(), body: declaration.Body}
}

// invoke lowers a call. The receiver, if any, is the first argument.
func (l *lowerer) invoke(f *function, args []value) []value {
	if l.rules != nil && !l.rules.within && f.declared != nil {
		return l.invokeWithRule(f, args)
	}
	return l.inline(f, args)
}

func (l *lowerer) inline(f *function, args []value) (results []value) {
	if f.body == nil && isTallyMethod(f.declared) {
		l.weigh(args)
		return nil
	}
	if f.body == nil {
		return l.callIntrinsic(f.declared, args)
	}
	if found := l.lookUp(f.declared, args); found != nil {
		return found
	}
	for caller := l.frame; caller != nil; caller = caller.caller {
		l.budget.Spend(4)
		if caller.body == f.body && caller.around == f.around && !(caller.library && takesFunction(f.signature)) {
			l.refuse("it uses recursion; use a loop, with an array as its stack if it needs one")
		}
	}
	pos, inForInit, older := l.pos, l.inForInit, len(l.program.Vars)
	l.frame, l.inForInit = l.newFrame(f), false
	parameters := slices.Collect(f.signature.Params().Variables())
	if receiver := f.signature.Recv(); receiver != nil {
		parameters = slices.Insert(parameters, 0, receiver)
	}
	for i, parameter := range parameters {
		l.declare(parameter, args[i])
	}
	for result := range f.signature.Results().Variables() {
		p := l.temporary(l.frame.end.Label, l.resolve(result.Type()))
		if result.Name() != "" {
			p.options[0].leaves("", func(v *ir.Var, suffix string) { v.Name = result.Name() + suffix })
			l.clear(p)
			l.frame.variables[result] = p
		}
		l.frame.results = append(l.frame.results, p)
	}
	end := l.frame.end
	end.Body = l.block(func() { l.statements(f.body.List) })
	for i, p := range l.frame.results {
		v := l.load(p)
		v.fresh = true
		if f.signature.Results().At(i).Name() != "" && isAggregate(v.typ) {
			v.fresh = false // a pointer to it may have been kept
		}
		results = append(results, v)
	}
	l.frame, l.pos, l.inForInit = l.frame.caller, pos, inForInit
	l.emit(end)
	l.watchStandIn(f.declared, args, results, end, older)
	return results
}

func (l *lowerer) newFrame(f *function) *frame {
	inner := &frame{
		caller: l.frame, called: l.pos, passed: map[ast.Expr]*early{}, around: f.around, body: f.body, end: &ir.Stmt{Kind: ir.Block, Label: "result"},
		typeArgs: map[*types.TypeParam]types.Type{}, variables: map[*types.Var]place{}, hoisted: map[ast.Expr][]value{},
	}
	if f.around != nil {
		inner.library = f.around.library
		maps.Copy(inner.typeArgs, f.around.typeArgs)
		return inner
	}
	inner.library, inner.end.Label = isLibrary(f.declared.Pkg()), f.declared.Name()
	for i, parameter := range slices.Concat(slices.Collect(f.signature.RecvTypeParams().TypeParams()), slices.Collect(f.signature.TypeParams().TypeParams())) {
		inner.typeArgs[parameter] = f.typeArgs[i]
	}
	return inner
}

// takesFunction tells the library's functions that may be called again from within, with no recursion.
func takesFunction(s *types.Signature) bool {
	return slices.ContainsFunc(slices.Collect(s.Params().Variables()), func(v *types.Var) bool {
		_, is := v.Type().Underlying().(*types.Signature)
		return is
	})
}
