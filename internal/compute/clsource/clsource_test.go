package clsource

import (
	"strings"
	"testing"
)

func TestALibraryFileIsPastedOnlyWhereNeeded(t *testing.T) {
	const include = "#include \"tirage/trig.cl\"\n"
	for source, want := range map[string]int{
		include + include:                          1,
		"#if A\n" + include + "#endif\n" + include: 2,
		"/*\n" + include + "*/\n// " + include:     0,
	} {
		program := Assemble(Target{Lanes: 1}, File{"m.cl", source})
		if got := strings.Count(program.Source, "#define TIRAGE_TRIG_CL"); got != want {
			t.Errorf("%q: %d copies, want %d", source, got, want)
		}
	}
}
