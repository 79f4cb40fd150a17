package emit

import (
	"strings"

	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// Function adds a function of the kernel library. Where its Go would panic it
// gives NaN, or 1 for a count, and fails the replication if it has a stream.
func (u *Unit) Function(program *ir.Program, name, doc string) {
	draws := len(program.Of(ir.Stream)) > 0 // inlined, its stream stays in registers
	u.libraryFunction(program, name, doc, "ALL_LANES", draws)
}

// Intrinsic adds the twin of an intrinsic, whose first parameter is the lanes that call it.
func (u *Unit) Intrinsic(program *ir.Program, in *intrinsic.Intrinsic) {
	u.own = in.File
	u.libraryFunction(program, in.C, "The twin of "+in.Name+".", "active", in.InlinedInModels)
}

func (u *Unit) libraryFunction(program *ir.Program, name, doc, active string, inline bool) {
	result := program.Of(ir.Output)[0]
	invalid, storage := "NAN", "OUTLINE"
	if result.Type == ir.Int {
		invalid, result.Range = "1", ir.Int32
	}
	if inline {
		storage = "INLINE"
	}
	u.text.WriteString("\n// " + doc)
	u.function(program, nil, name+"_", func(p *printer) {
		parameters := p.parameters(active)
		k := p.variable(result).kind
		p.line("$ $ $($) {\n    $ result = 0;", storage, laneTypes[k], name, parameters, laneTypes[k])
		alive, failed := p.body(active)
		if program.Root.Masked && alive != "" {
			p.failStreams("~" + alive)
			p.line("    result = $($, result, $);", choosers[k], alive, invalid)
		}
		p.line("    return result;")
		if failed != "" {
			p.line("$:", failed)
			p.failStreams("ALL_LANES")
			p.line("    return $;", invalid)
		}
		p.line("}")
	})
}

// parameters names the variables that a function shares with its caller, and returns the list to declare.
func (p *printer) parameters(active string) string {
	var list []string
	if active != "ALL_LANES" {
		list = append(list, "mask "+p.unique(active))
	}
	for _, v := range p.program.Vars {
		switch v.Class {
		case ir.Argument:
			p.names[v] = p.unique("the_" + v.Name)
			list = append(list, "real "+p.names[v])
		case ir.Stream:
			p.names[v], p.taken[v.Name] = v.Name, true
			list = append(list, "Stream *"+v.Name)
		case ir.Output:
			p.names[v] = p.unique("result")
		}
	}
	return strings.Join(list, ", ")
}

func (p *printer) failStreams(lanes string) {
	for _, stream := range p.program.Of(ir.Stream) {
		p.line("    fail_if($, $);", p.name(stream), lanes)
	}
}
