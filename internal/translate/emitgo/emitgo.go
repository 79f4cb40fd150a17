// Package emitgo prints an analysed program as Go, one replication at a time. The Go back
// end runs that where a program is not the author's own, as an adjoint is not.
//
// The code joins the author's package, which may have its own min or copy. So it uses
// none of Go's built-in functions, and its own names start with "tirage" or end in a number.
package emitgo

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// File is some declarations that are being written. They need the imports tirageMath, tirageLaws, tiragePortable and tirageRng.
type File struct {
	// Body gives the program of an intrinsic that Go cannot call.
	Body func(*intrinsic.Intrinsic) *ir.Program

	functions map[*intrinsic.Intrinsic]string
	text      strings.Builder
	programs  int
}

func (f *File) String() string {
	return f.text.String() + "\nvar _, _, _ = tirageMath.Abs, tirageLaws.Exp, tiragePortable.Exp\n"
}

type printer struct {
	*File
	program *ir.Program
	prefix  string // of the program's declarations
	labels  map[*ir.Stmt]string
	lines   strings.Builder
}

func (f *File) newPrinter(program *ir.Program) *printer {
	f.programs++
	return &printer{File: f, program: program, prefix: fmt.Sprint("tirage", f.programs), labels: map[*ir.Stmt]string{}}
}

func (p *printer) line(format string, args ...any) {
	p.program.Budget.Spend(1000)
	fmt.Fprintf(&p.lines, format+"\n", args...)
}

// Replicate adds a function with this head, which returns a replication. That takes the streams and room
// for the outputs, and reports whether it has succeeded. Input gives the Go that has the value of an input.
func (f *File) Replicate(program *ir.Program, head string, input func(*ir.Var) string) {
	p := f.newPrinter(program)
	const replication = "func(tirageS []*tirageRng.Stream, tirageOut []float64) bool"
	p.declareArrays()
	p.line("func %s %s {", head, replication)
	for _, v := range p.used(ir.Input) {
		p.line("%s := %s", p.name(v), input(v))
	}
	p.line("return %s {", replication)
	for i, v := range program.Of(ir.Stream) {
		p.line("%s := tirageS[%d]\n_ = %[1]s", p.name(v), i)
	}
	var scalars []string
	at, rows := 0, ""
	for _, v := range program.Of(ir.Output) {
		if v.Log { // which only a kernel has
			p.line("var %s [%d]float64\n_ = %[1]s", p.name(v), v.Length)
		} else if v.Array {
			p.line("%s := tirageOut[%d%s:]\n_ = %[1]s", p.name(v), at, rows)
			if v.Count != nil {
				rows += "+" + p.name(v.Count)
			} else {
				at += v.Length
			}
		} else if v.Type == ir.Real {
			scalars = append(scalars, fmt.Sprintf("tirageOut[%d%s] = %s", at, rows, p.name(v)))
			at++
		}
	}
	p.body("return false")
	p.line("%s", strings.Join(scalars, "\n"))
	p.line("return true\n}\n}\n")
	f.text.WriteString(p.lines.String())
}

// function returns the name of an intrinsic's translation, which it adds the first time.
func (f *File) function(in *intrinsic.Intrinsic) string {
	if name := f.functions[in]; name != "" {
		return name
	}
	p := f.newPrinter(f.Body(in))
	name := p.prefix + ir.Identifier(in.C)
	if f.functions == nil {
		f.functions = map[*intrinsic.Intrinsic]string{}
	}
	f.functions[in] = name
	var parameters []string
	for _, v := range p.program.Of(ir.Argument) {
		parameters = append(parameters, p.name(v))
	}
	p.declareArrays()
	p.line("func %s(%s float64) float64 {", name, strings.Join(parameters, ", "))
	p.body("return tirageMath.NaN()")
	p.line("return %s\n}\n", p.name(p.program.Of(ir.Output)[0]))
	f.text.WriteString(p.lines.String())
	return name
}

// used lists the variables of a class that the program reads.
func (p *printer) used(class ir.Class) []*ir.Var {
	read := map[*ir.Var]bool{}
	for s := range ir.All(p.program.Root) {
		for e := range s.Exprs() {
			read[e.Var] = true
		}
	}
	return slices.DeleteFunc(p.program.Of(class), func(v *ir.Var) bool { return !read[v] })
}

var typeNames = [...]string{ir.Real: "float64", ir.Int: "int64", ir.Bool: "bool"}

// isLarge tells the arrays that are used again by the next call, since Go would clear new ones.
func isLarge(v *ir.Var) bool { return v.Class == ir.Local && v.Length > 256 }

// needsRoom also holds for a stream that has marks.
func needsRoom(v *ir.Var) bool { return isLarge(v) || v.Class == ir.Stream && v.Length > 0 }

func plainName(v *ir.Var) string { return fmt.Sprintf("v%s_%d", ir.Identifier(v.Name), v.ID) }

func (p *printer) name(v *ir.Var) string {
	if v.Class == ir.Constant {
		return p.prefix + plainName(v)
	} else if isLarge(v) {
		return "tirageRoom." + plainName(v)
	}
	return plainName(v)
}

func (p *printer) declareArrays() {
	for _, v := range p.used(ir.Constant) {
		p.line("var %s = [...]%s{%s}", p.name(v), typeNames[v.Type], strings.Join(p.exprs(v.Values), ", "))
	}
	if !slices.ContainsFunc(p.program.Vars, needsRoom) {
		return
	}
	p.line("var %sRooms tiragePortable.Pool[struct {", p.prefix)
	for _, v := range p.program.Vars {
		if isLarge(v) {
			p.line("%s [%d]%s", plainName(v), v.Length, typeNames[v.Type])
		} else if needsRoom(v) {
			p.line("%s [%d]tirageRng.Stream", plainName(v), v.Length)
		}
	}
	p.line("}]")
}

// body declares all variables first, so that a goto passes none.
func (p *printer) body(fail string) {
	if slices.ContainsFunc(p.program.Vars, needsRoom) {
		p.line("tirageRoom := %sRooms.Get()\ndefer %[1]sRooms.Put(tirageRoom)", p.prefix)
	}
	for _, v := range p.program.Vars {
		if v.Class == ir.Local && v.Array && !isLarge(v) {
			p.line("var %s [%d]%s\n_ = &%[1]s", p.name(v), max(v.Length, 1), typeNames[v.Type])
		} else if !v.Array && (v.Class == ir.Local || v.Class == ir.Output) {
			p.line("var %s %s\n_ = %[1]s", p.name(v), typeNames[v.Type])
		}
	}
	p.statements(p.program.Root.Body, fail)
}

func (p *printer) statements(list []*ir.Stmt, fail string) {
	for _, s := range list {
		switch s.Kind {
		case ir.Assign:
			p.line("%s = %s", p.place(s.Var, s.Index), p.expr(s.Value))
		case ir.Draw:
			p.draw(s)
		case ir.If:
			p.line("if %s {", p.expr(s.Value))
			p.statements(s.Body, fail)
			if len(s.Else) > 0 {
				p.line("} else {")
				p.statements(s.Else, fail)
			}
			p.line("}")
		case ir.Block, ir.Loop:
			p.line("%s{", map[ir.Kind]string{ir.Loop: "for "}[s.Kind])
			p.statements(s.Body, fail)
			p.line("}")
			if p.labels[s] != "" {
				p.line("%s:\n;", p.labels[s])
			}
		case ir.Exit:
			p.exit(s.Target, fail)
		}
	}
}

func (p *printer) exit(target *ir.Stmt, fail string) {
	if target == p.program.Root {
		p.line("%s", fail)
		return
	}
	if p.labels[target] == "" {
		p.labels[target] = fmt.Sprint("end", len(p.labels))
	}
	p.line("goto %s", p.labels[target])
}

// draws has the Go of each way, given the stream and then the draw's arguments.
var draws = [...]string{
	ir.Uniform: "%s.Uniform()", ir.Integer: "int64(%s.Int(int(%s), int(%s)))", ir.Chance: "%s.Uniform() < %s",
	ir.Normal: "tirageLaws.StandardNormalQuantile(%s.Uniform())", ir.LogRest: "tirageLaws.Log1p(-%s.Uniform())",
	ir.Guided: "%[2]s.Find(%[1]s.Uniform())", ir.Word: "int64(%s.Uint32())", ir.LongWord: "int64(%s.Uint64())",
	ir.Rewind: "%s.Rewind()", ir.RewindSubstream: "%s.RewindSubstream()", ir.NextSubstream: "%s.NextSubstream()",
	ir.Mark: "tirageRoom.%[1]s[%[2]s] = *%[1]s", ir.Return: "*%[1]s = tirageRoom.%[1]s[%[2]s]",
}

func (p *printer) draw(s *ir.Stmt) {
	call := fill(draws[s.Way], slices.Insert(p.exprs(s.Args), 0, p.name(s.Stream)))
	if s.Var != nil {
		call = p.name(s.Var) + " = " + call
	}
	p.line("%s", call)
}
