// Command apicheck records the Go API of a checkout, or compares a checkout with a record.
// It is a module of its own so that Tirage's users do not get its requirements.
package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"regexp"

	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

const module = "github.com/tirage-sim/tirage"

var notPromised = regexp.MustCompile(`/internal(/|$)|^` + module + `/(test|cmd|bench|examples)(/|$)`)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) != 3 || args[0] != "record" && args[0] != "compare" {
		return errors.New("usage: apicheck record|compare FOLDER RECORD")
	}
	current, err := load(args[1])
	if err != nil {
		return err
	}
	if args[0] == "record" {
		return write(args[2], current)
	}
	released, err := read(args[2])
	if err != nil {
		return err
	}
	if found := breaks(released, current); found != "" {
		return fmt.Errorf("these changes break the released API:\n%s", found)
	}
	return nil
}

// load returns the packages that a user can import.
func load(folder string) (public []*types.Package, err error) {
	listed, err := packages.Load(&packages.Config{Dir: folder, Mode: packages.NeedName}, "./...")
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, pkg := range listed {
		if pkg.Name != "main" && !notPromised.MatchString(pkg.PkgPath) {
			paths = append(paths, pkg.PkgPath)
		}
	}
	loaded, err := packages.Load(&packages.Config{Dir: folder, Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err == nil && packages.PrintErrors(loaded) > 0 {
		err = errors.New("the checkout does not compile")
	}
	for _, pkg := range loaded {
		public = append(public, pkg.Types)
	}
	return public, err
}

func write(path string, public []*types.Package) error {
	var record bytes.Buffer
	archive := zip.NewWriter(&record)
	for _, pkg := range public {
		entry, err := archive.Create(pkg.Path())
		if err == nil {
			err = gcexportdata.Write(entry, token.NewFileSet(), pkg) // an empty set, so that no path of a file is stored
		}
		if err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), os.WriteFile(path, record.Bytes(), 0o666))
}

func read(path string) (public []*types.Package, err error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, err
	}
	defer archive.Close()
	fset, known := token.NewFileSet(), map[string]*types.Package{}
	for _, file := range archive.File {
		entry, err := file.Open()
		if err != nil {
			return nil, err
		}
		pkg, err := gcexportdata.Read(entry, fset, known, file.Name)
		if err != nil {
			return nil, err
		}
		public = append(public, pkg)
	}
	return public, nil
}
