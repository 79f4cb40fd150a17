package translate

import (
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/translate/load"
	"github.com/tirage-sim/tirage/internal/translate/lower"
)

var docTag = lazy.Regexp(` ?doc:"(?:[^"\\]|\\.)*"`)

// digest stands for the code of the author's packages, apart from its comments,
// its layout and the names of its local variables. It is stored in checkpoints and
// shards, so it must not change between releases, nor depend on the translation.
func (m *Model) digest() string {
	hash := sha256.New()
	for _, pkg := range m.authors() {
		for i, file := range pkg.Files {
			locals := m.localNumbers(file)
			var s scanner.Scanner
			tokens := token.NewFileSet().AddFile("", int(file.FileStart), len(pkg.Sources[i]))
			s.Init(tokens, pkg.Sources[i], nil, 0)
			for pos, kind, text := s.Scan(); kind != token.EOF; pos, kind, text = s.Scan() {
				if number, isLocal := locals[pos]; isLocal {
					text = fmt.Sprint("#", number)
				}
				if kind != token.SEMICOLON && kind != token.COMMA {
					fmt.Fprintln(hash, kind, docTag().ReplaceAllString(text, ""))
				}
			}
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:6])
}

// authors lists the model's package and those of its module that it imports.
func (m *Model) authors() (all []*load.Package) {
	for _, pkg := range m.source.Packages {
		if pkg == m.pkg || !lower.IsTirage(pkg) && !lower.IsForeign(pkg) {
			all = append(all, pkg)
		}
	}
	return all
}

// localNumbers numbers a file's local variables, by each place that names one.
func (m *Model) localNumbers(file *ast.File) map[token.Pos]int {
	numbers, places := map[types.Object]int{}, map[token.Pos]int{}
	for node := range ast.Preorder(file) {
		name, _ := node.(*ast.Ident)
		if v, ok := m.source.Info.ObjectOf(name).(*types.Var); ok && !v.IsField() && v.Parent() != v.Pkg().Scope() {
			if numbers[v] == 0 {
				numbers[v] = len(numbers) + 1
			}
			places[name.Pos()] = numbers[v]
		}
	}
	return places
}
