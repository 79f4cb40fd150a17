package backend

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// program is the whole source of one variant of a model.
func (o *OpenCL) program(v variant, sharedDraws bool, ofScheme []string) clsource.Program {
	roles := len(o.Model.Streams)
	if o.Layout.Sequential() {
		roles = 1
	}
	defines := []string{
		fmt.Sprint("TIRAGE_BLOCK ", summary.Block),
		fmt.Sprint("TIRAGE_ROLES ", roles),
		fmt.Sprint("TIRAGE_OUTPUTS ", len(o.Model.Outputs)),
		define("TIRAGE_SEQUENTIAL", o.Layout.Sequential()),
		define("TIRAGE_ANTITHETIC", o.Antithetic),
		define("TIRAGE_SHARED_DRAWS", sharedDraws),
		define("TIRAGE_QUEUES", o.queues),
		define("TIRAGE_PRINTS", o.Model.Kernel.Calls("printf")),
	}
	defines = append(defines, ofScheme...)
	var macros strings.Builder
	for _, macro := range v.macros {
		fmt.Fprintln(&macros, "#define", define(macro, true))
	}
	files := []clsource.File{
		{Name: "the model's declaration", Text: v.params() + streamsAndOutputs(o.Model.Declaration, roles) + macros.String()},
		{Name: o.Model.Kernel.File, Text: o.Model.Kernel.Source},
		// A missing brace shows here, in place of a line of the library.
		{Name: o.Model.Kernel.File + " (after its end)", Text: "INLINE void tirage_end_of_model(void) {}"},
	}
	if len(o.Model.Tallies) > 0 {
		files = slices.Insert(files, 0, clsource.Library("log.cl"))
	}
	if o.device.Double {
		files = append(files, clsource.Library("summarise.cl"))
	}
	files = append(files, clsource.Library("simulate.cl"))
	target := clsource.Target{Lanes: o.options.Lanes, Single: o.options.Single, Generator: o.Layout.Origin.Generator(), Defines: defines}
	return clsource.Assemble(target, files...)
}

func define(name string, on bool) string {
	if on {
		return name + " 1"
	}
	return name + " 0"
}

// params declares Params, and the function that reads it from the record that Plans.addConfig wrote.
func (v variant) params() string {
	const list = "((TableList){reals, words, words + record[FIRST], record[SECOND]})"
	forms := map[wire.Datum_Type]struct{ declare, load string }{
		wire.Datum_REAL:       {"scalar NAME;", "p->NAME = reals[record[FIRST]];"},
		wire.Datum_INTEGER:    {"int NAME;", "p->NAME = record[FIRST];"},
		wire.Datum_ARRAY:      {"__global const scalar *NAME; int NAME_length;", "p->NAME = reals + record[FIRST], p->NAME_length = record[SECOND];"},
		integerArray:          {"__global const int *NAME; int NAME_length;", "p->NAME = (__global const int *)words + record[FIRST], p->NAME_length = record[SECOND];"},
		wire.Datum_TABLE:      {"Table NAME;", "p->NAME = table_at(" + list + ", 0);"},
		wire.Datum_TABLE_LIST: {"TableList NAME;", "p->NAME = " + list + ";"},
	}
	var declarations, loads strings.Builder
	for at, f := range v.places() {
		fill := strings.NewReplacer("NAME", wire.Field(f.name), "FIRST", fmt.Sprint(at), "SECOND", fmt.Sprint(at+1))
		fmt.Fprintln(&declarations, fill.Replace(forms[f.kind].declare))
		if choice, fixed := v.choices[f.name]; fixed {
			fmt.Fprintf(&loads, "p->%s = %d;\n", wire.Field(f.name), choice)
		} else {
			fmt.Fprintln(&loads, fill.Replace(forms[f.kind].load))
		}
	}
	return fmt.Sprintf(`typedef struct {
%s char tirage_never_empty;
} Params;
INLINE void tirage_load_params(Params *p, __global const scalar *reals, __global const uint *words, __global const uint *record) {
%s}
`, &declarations, &loads)
}

// streamsAndOutputs declares the other arguments of replicate. Its prototype
// makes the author's plain definition inline.
func streamsAndOutputs(d *wire.Declaration, roles int) string {
	var streams, names, fields, each []string
	for i, name := range d.Streams {
		streams, names = append(streams, fmt.Sprintf("&roles[%d]", i%roles)), append(names, wire.Field(name))
	}
	for _, o := range d.OutputFields() {
		if name := wire.Field(o.Name); o.Length == 0 {
			fields, each = append(fields, name), append(each, fmt.Sprintf("tirage_do(tirage_all.%s, %d);", name, o.First))
		} else {
			fields = append(fields, fmt.Sprintf("%s[%d]", name, o.Length))
			each = append(each, fmt.Sprintf("TIRAGE_EACH_ELEMENT(%d) tirage_do(tirage_all.%s[tirage_k], %d + tirage_k);", o.Length, name, o.First))
		}
	}
	return fmt.Sprintf(`typedef struct { Stream *%s; } Streams;
typedef struct {
real %s;
#if TIRAGE_LOGS
TirageLog tirage_log;
#endif
} Outputs;
#define TIRAGE_STREAMS(roles) {%s}
#define TIRAGE_EACH_OUTPUT(tirage_all, tirage_do) %s
INLINE void replicate(const Params *p, const Streams *s, Outputs *out);
`, strings.Join(names, ", *"), strings.Join(fields, ", "), strings.Join(streams, ", "), strings.Join(each, " "))
}
