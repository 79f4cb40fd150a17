// Package ir is the small structured form that a model passes through on its way
// from Go to a back end. It has no structs or pointers, and calls only intrinsics: there are
// variables that hold a number or a flat array of numbers, pure expressions, and nested statements.
package ir

import (
	"go/token"
	"slices"
)

// Type is the type of a value. An Int has 64 bits and wraps.
type Type uint8

// The types.
const (
	Real Type = iota
	Int
	Bool
)

// Class says where a variable lives.
type Class uint8

// The classes. The name of an Output, an Input or a Stream is the one that the host knows.
const (
	Local    Class = iota
	Output         // read once the program has ended
	Input          // given by the host, and the same in all lanes
	Argument       // given by the caller, and different in each lane
	Constant       // an array whose Values are known
	Stream         // its value is its position
)

// Var is a variable.
type Var struct {
	ID      int // its place in Program.Vars
	Name    string
	Type    Type
	Class   Class
	Copy    int  // which configuration it belongs to, where several run together
	Authors bool // the author declared it, and will look for it in the kernel
	Table   bool // an Input that is a law's table, and only ever an argument of a Call
	Log     bool // an Output array of a tally's place, a value and its weight, which go to the host each time that the last is set
	Array   bool
	Length  int     // of an array, unless the host decides that; of a Stream, its marks
	Count   *Var    // the Input that has the true length of an Output array, whose Length is then only a limit
	Values  []*Expr // of a Constant

	// Unmasked means that an assignment need not spare the idle lanes: either they never
	// read what it replaces, or all lanes share the variable, and its value decides no result.
	Unmasked bool

	Range   Range // of all its values
	Varying bool  // it may differ between lanes
}

// Size is how many numbers a variable has.
func (v *Var) Size() *Expr {
	if v.Count != nil {
		return Get(v.Count)
	}
	return IntConst(max(v.Length, 1))
}

// Op is the operation of an expression.
type Op uint8

// The operations. Those that start with U read their operands as unsigned.
const (
	Const Op = iota
	Read     // Var, or its element Args[0]
	Neg
	Add
	Sub
	Mul
	Div // an integer divisor is not 0
	Rem
	UDiv
	URem
	Min
	Max
	And // of integers or of bools, like Or and Not; both sides are computed
	Or
	Xor
	Not
	Shl // a count is from 0 to 63
	Shr
	UShr
	Wrap // into the Bounds of a smaller type
	Equal
	Less
	LessEqual
	ULess
	Select // Args[1] if Args[0], else Args[2]
	ToReal
	UToReal
	ToInt // as on amd64: the least Int if it does not fit
	Bits
	FromBits
	Call // of a Function
)

// Expr is a pure expression. Expressions may be shared, and only Range changes once one is made.
type Expr struct {
	Op       Op
	Type     Type
	Args     []*Expr
	Var      *Var
	Int      int64 // of a constant Int or Bool
	Real     float64
	Bounds   Range
	Function *Function

	Range Range // of its values, in the lanes that reach it
}

// Function is a pure function of reals. Package intrinsic lists them all.
type Function struct {
	Name   string
	Costly bool                  // it is worth a branch to avoid
	Loops  bool                  // it iterates, so what idle lanes hold may keep it going
	Counts bool                  // it gives an Int, from 0 to 2^30
	Exact  func(float64) float64 // the function itself, if every precision gives the same
}

// Kind is the kind of a statement.
type Kind uint8

// The kinds of statement.
const (
	Assign Kind = iota // Var or its element Index gets Value
	Forget             // the array Var is new, and holds nothing yet. If there is a Value, only so many of its numbers will be used
	Draw               // Var gets the next of Stream, by Way and with Args
	If                 // Body if Value, otherwise Else
	Block              // Body once
	Loop               // Body again and again
	Exit               // goes to the end of the Block or Loop Target
)

// Way is what a draw does with its stream.
type Way uint8

// The ways to draw. Those from Rewind on have no Var.
const (
	Uniform Way = iota
	Integer     // from Args[0] up to Args[1]
	Chance      // a uniform is below Args[0]
	Normal      // standard
	LogRest     // log(1 - u)
	Guided      // what the guide of the table Args[0] finds
	Word        // the generator's raw output
	LongWord
	Rewind
	RewindSubstream
	NextSubstream
	Mark   // notes the position as the stream's mark Args[0], in all lanes
	Return // to that mark, in all lanes
)

// TurnsAhead is how many turns of a loop draw at once, if they draw ahead.
const TurnsAhead = 16

// Stmt is a statement.
type Stmt struct {
	Kind         Kind
	Pos          token.Pos
	Var, Stream  *Var
	Index, Value *Expr
	Way          Way
	Args         []*Expr
	Body, Else   []*Stmt
	Target       *Stmt
	Label        string // a name for the end of a Block or Loop
	// Ahead means that a Normal or a LogRest may be drawn some turns early. Its loop then starts with a CountTest.
	Ahead bool
	// Aligned means that a Mark in a loop comes only before a turn whose number is a multiple of TurnsAhead.
	Aligned bool
	// Guards means that the indexes within an If may be out of range unless some lane takes their side.
	Guards bool
	Finite bool // of a Loop: it is known to end

	// Masked is set by the analysis of lanes. An assignment or a draw must then
	// spare the idle lanes; an If or an Exit is taken by only some of the lanes;
	// a Block or Loop has such an Exit.
	Masked bool
	// Open means that the lanes which wait outside an If need nothing that it changes.
	Open bool
}

// CountTest returns the operands of the test that starts a counted loop, or nils if it has none.
func (s *Stmt) CountTest() (counter, limit *Expr) {
	if !s.Finite || len(s.Body) == 0 {
		return nil, nil
	}
	test := s.Body[0]
	if test.Kind != If || len(test.Body) != 1 || test.Body[0].Target != s || test.Value.Op != LessEqual || test.Value.Args[1].Scalar() == nil {
		return nil, nil
	}
	return test.Value.Args[1], test.Value.Args[0]
}

// Program is one replication, or one function.
type Program struct {
	Vars []*Var
	// Root is a Block that holds all else. To exit it is to fail.
	Root *Stmt
	// Budget is charged by all that works on the program.
	Budget *Budget
}

// NewVar adds a variable.
func (p *Program) NewVar(name string, t Type, class Class) *Var {
	v := &Var{ID: len(p.Vars), Name: name, Type: t, Class: class, Range: Full}
	if t == Bool {
		v.Range = Range{0, 1}
	}
	p.Vars = append(p.Vars, v)
	return v
}

// Of lists the variables of a class.
func (p *Program) Of(class Class) []*Var {
	return slices.DeleteFunc(slices.Clone(p.Vars), func(v *Var) bool { return v.Class != class })
}

// DropUnused forgets the local variables that no statement mentions, and numbers the rest again.
func (p *Program) DropUnused() {
	used := make([]bool, len(p.Vars))
	for s := range All(p.Root) {
		if s.Var != nil {
			used[s.Var.ID] = true
		}
		for e := range s.Exprs() {
			if e.Var != nil {
				used[e.Var.ID] = true
			}
		}
	}
	p.Vars = slices.DeleteFunc(p.Vars, func(v *Var) bool { return v.Class == Local && !used[v.ID] })
	for i, v := range p.Vars {
		v.ID = i
	}
}
