package translate

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/system/version"
)

// watched has the fields of derived.Facts that tell the plugin which variables to watch.
type watched struct {
	OfPrepare, OfReplicate, OfEstimates map[string]string // the Go for a pointer to each
	Places                              map[string]string
	Suspect                             string
	Foreign                             bool
}

func (m *Model) watched(own func(string) string) (w watched) {
	pointers := func(list []*types.Var) map[string]string {
		all := map[string]string{}
		for _, v := range list {
			all[m.nameOfShared(v)] = m.pointerTo(v, own)
		}
		return all
	}
	w.OfPrepare, w.OfReplicate, w.OfEstimates = pointers(m.prepares.Variables), pointers(m.replicates.Read()), pointers(m.estimates.Read())
	if m.untranslated == nil && m.lowered.Types == nil { // the translator has seen every statement, and none changes what is shared
		return w
	}
	writes := m.replicates.Writes(m.lookup("Params").Type().Underlying().(*types.Struct))
	w.Places = map[string]string{}
	for v, pos := range writes.Places {
		w.Places[m.nameOfShared(v)] = m.source.Place(pos)
	}
	if writes.Suspect != nil {
		w.Suspect = m.nameOfShared(writes.Suspect)
	}
	w.Foreign = slices.ContainsFunc(m.replicates.Others, hidesState)
	return w
}

// hidesState reports whether a package may carry something from Prepare to Replicate in variables that are not listed.
func hidesState(path string) bool {
	if first, _, _ := strings.Cut(path, "/"); !strings.Contains(first, ".") {
		return slices.Contains([]string{"flag", "math/rand", "os", "syscall"}, path)
	}
	return !strings.HasPrefix(path, version.Module+"/")
}

// nameOfShared is how messages name a field of Params or a variable.
func (m *Model) nameOfShared(v *types.Var) string {
	switch {
	case v.IsField():
		return "p." + v.Name()
	case v.Pkg() != m.pkg.Types:
		return v.Pkg().Path() + "." + v.Name()
	}
	return v.Name()
}

// pointerTo is the Go with which the model's package points to a variable of the author's.
func (m *Model) pointerTo(v *types.Var, own func(string) string) string {
	if v.Pkg() == m.pkg.Types {
		return "&" + own(v.Name())
	}
	return fmt.Sprintf("tiragePack.Lent[%q]", m.nameOfShared(v))
}

// lendings is the Go with which another package of the author's makes such pointers known.
func (m *Model) lendings(pkg *types.Package) string {
	wanted := slices.Concat(m.prepares.Variables, m.replicates.Variables, m.estimates.Variables)
	if m.lowered != nil {
		wanted = append(wanted, m.lowered.Roots...)
	}
	var text strings.Builder
	for _, name := range pkg.Scope().Names() {
		if v, ok := pkg.Scope().Lookup(name).(*types.Var); ok && slices.Contains(wanted, v) {
			fmt.Fprintf(&text, "func init() { tiragePack.Lent[%q] = &%s }\n", m.nameOfShared(v), name)
		}
	}
	return text.String()
}
