package main

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/txtar"
)

// newFormat is the one change of a constant that breaks nothing: Latest is defined as the newest storage format.
const newFormat = "/migrations.Latest: value changed"

// breaks returns the changes from one description of an API to another that could stop a program compiling.
func breaks(released, current *txtar.Archive) ([]string, error) {
	standard := importer.Default()
	before, err := typeCheck(released, standard)
	if err != nil {
		return nil, err
	}
	after, err := typeCheck(current, standard)
	if err != nil {
		return nil, err
	}
	var broken []string
	for path, old := range before {
		if after[path] == nil {
			broken = append(broken, path+": removed")
			continue
		}
		for _, change := range apidiff.Changes(old, after[path]).Changes {
			if message := path + "." + change.Message; !change.Compatible && !strings.Contains(message, newFormat) {
				broken = append(broken, message)
			}
		}
	}
	slices.Sort(broken)
	return broken, nil
}

// typeCheck returns the packages that an archive describes, by their paths.
func typeCheck(archive *txtar.Archive, standard types.Importer) (map[string]*types.Package, error) {
	stubs := &stubImporter{archive: archive, standard: standard, checked: map[string]*types.Package{}}
	for _, file := range archive.Files {
		if _, err := stubs.Import(file.Name); err != nil {
			return nil, err
		}
	}
	return stubs.checked, nil
}

// stubImporter finds a package in an archive, or else in the standard library.
type stubImporter struct {
	archive  *txtar.Archive
	standard types.Importer
	checked  map[string]*types.Package
}

func (s *stubImporter) Import(path string) (*types.Package, error) {
	if p := s.checked[path]; p != nil {
		return p, nil
	}
	i := slices.IndexFunc(s.archive.Files, func(file txtar.File) bool { return file.Name == path })
	if i < 0 {
		return s.standard.Import(path)
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, path, s.archive.Files[i].Data, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: s, IgnoreFuncBodies: true}
	s.checked[path], err = config.Check(path, positions, []*ast.File{file}, nil)
	return s.checked[path], err
}
