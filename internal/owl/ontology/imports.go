package ontology

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// extensions are those of the files that are searched for an import.
var extensions = []string{".owl", ".rdf", ".rdfs", ".xml", ".ttl", ".nt", ".n3", ".owx", ".ofn"}

// importer finds imports among local files. It has no way to reach the network.
type importer struct {
	parts []part
	// loaded holds the absolute paths of the parts, and known their ontologies' keys.
	loaded, known map[string]bool
	catalogs      map[string]catalog
	// neighbours holds the keys of the ontologies in each file that was searched.
	neighbours map[string][]string
}

// withImports parses the files, and all that they import.
func withImports(files []*source.File) ([]part, error) {
	im := importer{loaded: map[string]bool{}, known: map[string]bool{}, catalogs: map[string]catalog{}, neighbours: map[string][]string{}}
	for _, builtIn := range []string{rdf.RDF, rdf.RDFS, rdf.OWL, logic.XSD, "http://www.w3.org/2003/11/swrl", "http://www.w3.org/2003/11/swrlb"} {
		im.known[key(builtIn)] = true
	}
	for _, f := range files {
		if err := im.add(f); err != nil {
			return nil, err
		}
	}
	for i := 0; i < len(im.parts); i++ {
		doc := im.parts[i].Document
		for _, wanted := range doc.Imports {
			found, err := im.load(doc.File, wanted.IRI)
			if err != nil {
				return nil, err
			}
			if !found {
				doc.Gaps = append(doc.Gaps, logic.Gap{
					Position: doc.File.Position(wanted.Offset), AffectsAll: true, HidesViolation: true,
					Reason: fmt.Sprintf("the import %s is missing: give its file too, put it beside this one, or list it in %s", logic.Name(wanted.IRI), catalogName),
				})
			}
		}
	}
	return im.parts, nil
}

// key is what the IRIs of one ontology have in common, as they are found in the wild.
func key(iri string) string {
	iri = strings.TrimRight(iri, "#/")
	if ext := path.Ext(iri); slices.Contains(extensions, strings.ToLower(ext)) {
		iri = strings.TrimSuffix(iri, ext)
	}
	return strings.Replace(iri, "https://", "http://", 1)
}

func absolute(name string) string {
	if abs, err := filepath.Abs(name); err == nil {
		return abs
	}
	return name
}

func (im *importer) add(f *source.File) error {
	p, err := parse(f)
	if err != nil {
		return err
	}
	im.parts, im.loaded[absolute(f.Name)] = append(im.parts, p), true
	for _, iri := range p.IRIs {
		im.known[key(iri)] = true
	}
	return nil
}

// load makes sure that the ontology which a file imports is among the parts, if it can be found.
func (im *importer) load(from *source.File, iri string) (found bool, err error) {
	if im.known[key(iri)] {
		return true, nil
	}
	dir := filepath.Dir(from.Name)
	if _, read := im.catalogs[dir]; !read {
		if im.catalogs[dir], err = readCatalog(from.Reader, dir); err != nil {
			return false, err
		}
	}
	name := im.catalogs[dir].lookUp(iri)
	if !isFile(from.Reader, name) {
		name = im.beside(from, iri)
		if name == "" {
			return false, nil
		}
	}
	if im.loaded[absolute(name)] {
		return true, nil
	}
	f, err := from.Reader.Read(name)
	if err != nil {
		return false, err
	}
	return true, im.add(f)
}

// beside returns the file in the importing file's folder that declares the ontology. Failing that, it
// returns the one that is named as the IRI ends, unless that declares itself to be another ontology.
func (im *importer) beside(from *source.File, iri string) string {
	dir, wanted := filepath.Dir(from.Name), key(iri)
	if local, ok := localPath(dir, iri); ok && !rdf.IsAbsolute(iri) && isFile(from.Reader, local) {
		return local
	}
	fallback := ""
	for _, name := range candidates(from.Reader, from.Name, path.Base(wanted)) {
		keys := im.declaredIn(from.Reader, name)
		switch {
		case slices.Contains(keys, wanted):
			return name
		case fallback == "" && isNamed(name, path.Base(wanted)) && (len(keys) == 0 || strings.HasPrefix(iri, "file:")):
			fallback = name
		}
	}
	return fallback
}

func isNamed(name, stem string) bool { return strings.EqualFold(key(filepath.Base(name)), stem) }

// candidates lists the files beside from that may hold an ontology: first those with the given
// stem, and among equals those in the same syntax.
func candidates(reader source.Reader, from, stem string) []string {
	entries, _ := reader.ReadDir(filepath.Dir(from)) // a folder that cannot be listed shows as a missing import
	var ranked [4][]string
	for _, entry := range entries {
		name := filepath.Join(filepath.Dir(from), entry.Name())
		rank := 0
		if !isNamed(name, stem) {
			rank += 2
		}
		if !strings.EqualFold(filepath.Ext(name), filepath.Ext(from)) {
			rank++
		}
		if entry.Name() != filepath.Base(from) && (rank < 2 || slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))) && isFile(reader, name) {
			ranked[rank] = append(ranked[rank], name)
		}
	}
	return slices.Concat(ranked[:]...)
}

// declaredIn returns the keys of the ontology in a file. A file that is broken declares none.
func (im *importer) declaredIn(reader source.Reader, name string) []string {
	if keys, searched := im.neighbours[name]; searched {
		return keys
	}
	im.neighbours[name] = nil
	reader.Note = nil
	f, err := reader.Read(name)
	if err != nil || !strings.Contains(f.Text, "Ontology") {
		return nil
	}
	if p, err := parse(f); err == nil {
		for _, iri := range p.IRIs {
			im.neighbours[name] = append(im.neighbours[name], key(iri))
		}
	}
	return im.neighbours[name]
}

func isFile(reader source.Reader, name string) bool {
	info, err := reader.Stat(name)
	return err == nil && info.Mode().IsRegular()
}
