package ontology

import (
	"net/url"
	"path/filepath"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/xmltree"
)

const catalogName = "catalog-v001.xml"

// catalog maps IRIs to local files, as the XML catalog that Protégé keeps beside an ontology does.
type catalog struct {
	dir   string
	exact map[string]string
	// rewrites maps the start of an IRI to the start of a reference.
	rewrites map[string]string
}

// readCatalog returns the catalog of a folder, which is empty if it has none.
func readCatalog(reader source.Reader, dir string) (catalog, error) {
	c := catalog{dir: dir, exact: map[string]string{}, rewrites: map[string]string{}}
	name := filepath.Join(dir, catalogName)
	if !isFile(reader, name) {
		return c, nil
	}
	f, err := reader.Read(name)
	if err != nil {
		return c, err
	}
	root, err := xmltree.Parse(f)
	if err == nil {
		c.add(root)
	}
	return c, err
}

func (c catalog) add(e *xmltree.Element) {
	entry := func(entries map[string]string, from, to string) {
		iri, _ := e.Attr(from)
		if ref, ok := e.Attr(to); ok && entries[iri] == "" {
			entries[iri] = rdf.Resolve(e.Base, ref)
		}
	}
	switch e.Name.Local {
	case "uri":
		entry(c.exact, "name", "uri")
	case "rewriteURI":
		entry(c.rewrites, "uriStartString", "rewritePrefix")
	}
	for _, child := range e.Children {
		c.add(child)
	}
}

// lookUp returns the path of the local file that the catalog gives for iri, if any.
func (c catalog) lookUp(iri string) string {
	ref, listed := c.exact[iri]
	for n := len(iri); n > 0 && !listed; n-- {
		ref, listed = c.rewrites[iri[:n]]
		if listed {
			ref += iri[n:]
		}
	}
	name, _ := localPath(c.dir, ref)
	return name
}

// localPath returns the path that a reference from dir names, unless it is on another host.
func localPath(dir, ref string) (name string, ok bool) {
	ref = strings.TrimPrefix(strings.Replace(ref, "file:///", "/", 1), "file:")
	if ref == "" || rdf.IsAbsolute(ref) || strings.HasPrefix(ref, "//") {
		return "", false
	}
	if unescaped, err := url.PathUnescape(ref); err == nil {
		ref = unescaped
	}
	name = filepath.FromSlash(ref)
	if !filepath.IsAbs(name) {
		name = filepath.Join(dir, name)
	}
	return name, true
}
