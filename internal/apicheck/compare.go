package main

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/txtar"
)

// newFormat is the one change of a constant that breaks nothing: Latest is defined as the newest storage format.
const newFormat = "/migrations.Latest: value changed"

// closed lists the packages that are not for outside use. They keep what they have released, and gain nothing.
var closed = []string{"dbadapter", "sqlgen"}

func isClosed(importPath string) bool { return slices.Contains(closed, path.Base(importPath)) }

// ofInternalType matches a change to a member of an internal type, whose name a stub writes in lower case.
var ofInternalType = regexp.MustCompile(`^(\(\*)?[a-z]`)

// breaks returns the changes from one description of an API to another that could stop a program
// compiling, and the usable names that a closed package has gained.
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
			message := path + "." + change.Message
			switch {
			case !change.Compatible && !strings.Contains(message, newFormat):
				broken = append(broken, message)
			case isClosed(path) && !ofInternalType.MatchString(change.Message):
				broken = append(broken, message+", but must be out of other modules' reach: see internal/private")
			}
		}
	}
	slices.Sort(broken)
	return broken, nil
}

// renewed returns the current description, with the closed packages as they were released.
func renewed(released, current *txtar.Archive) *txtar.Archive {
	archive := &txtar.Archive{Comment: current.Comment}
	for _, file := range current.Files {
		i := slices.IndexFunc(released.Files, func(old txtar.File) bool { return old.Name == file.Name })
		if i >= 0 && isClosed(file.Name) {
			file = released.Files[i]
		}
		archive.Files = append(archive.Files, file)
	}
	return archive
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
