package main

import (
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

// breaks has a line for each change after which a user's program may not compile.
//
// apidiff knows a type of another package by its name alone: it takes a move behind an alias for a
// break, and does not look into the type. So each such type is first given to the package that promises it.
func breaks(released, current []*types.Package) string {
	for _, old := range released {
		i := slices.IndexFunc(current, func(pkg *types.Package) bool { return pkg.Path() == old.Path() })
		for _, name := range old.Scope().Names() {
			was := definition(old, name)
			if was == nil || i < 0 || was.Pkg() != old && !notPromised.MatchString(was.Pkg().Path()) {
				continue
			}
			if is := definition(current[i], name); is != nil && is.Pkg() != current[i] {
				adopt(old, name, was)
				adopt(current[i], name, is)
			}
		}
	}
	var lines strings.Builder
	report := apidiff.ModuleChanges(&apidiff.Module{Path: module, Packages: released}, &apidiff.Module{Path: module, Packages: current})
	for _, change := range report.Changes {
		if !change.Compatible && !onlyMoved(change.Message) {
			lines.WriteString("- " + change.Message + "\n")
		}
	}
	return lines.String()
}

var changedType = regexp.MustCompile(`changed from \S+/internal/\S+(\.\w+) to \S+/internal/\S+(\.\w+)$`)

// onlyMoved reports whether a change is that of a type which no program can name, to another internal package.
func onlyMoved(message string) bool {
	m := changedType.FindStringSubmatch(message)
	return m != nil && m[1] == m[2]
}

// definition returns the declared type that an exported name stands for, or nil.
func definition(pkg *types.Package, name string) *types.TypeName {
	if object, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && object.Exported() {
		if named, ok := types.Unalias(object.Type()).(*types.Named); ok && named.Obj().Pkg() != nil {
			return named.Obj()
		}
	}
	return nil
}

// adopt changes the declaration in place, so that every mention of the type follows.
func adopt(pkg *types.Package, name string, declared *types.TypeName) {
	*declared = *types.NewTypeName(declared.Pos(), pkg, name, declared.Type())
}
