package rdf

import (
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Prefixes maps a prefix, without its colon, to its namespace.
type Prefixes map[string]string

// StandardPrefixes returns those that need no declaration in a query, an .obda file or OWL's own syntaxes.
func StandardPrefixes() Prefixes {
	return Prefixes{"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": logic.XSD}
}

// plainLocal matches the local names that Turtle and SPARQL read without escapes.
var plainLocal = lazy.NewRegexp(`^(\w([\w.-]*[\w-])?)?$`)

// Split returns the shortest way to write an IRI with a prefix, if there is one.
func (p Prefixes) Split(iri string) (prefix, local string, ok bool) {
	for name, namespace := range p {
		rest, starts := strings.CutPrefix(iri, namespace)
		isBetter := !ok || len(rest) < len(local) || len(rest) == len(local) && name < prefix
		if starts && isBetter && plainLocal.MatchString(rest) {
			prefix, local, ok = name, rest, true
		}
	}
	return prefix, local, ok
}

// declaration finds a prefix and its namespace in any of the syntaxes.
var declaration = func() *lazy.Regexp {
	const name, iri = `((?:[A-Za-z](?:[\w.-]*[\w-])?)?)`, `([A-Za-z][\w+.-]*:[^\s<>"'&\\]*[#/:_])`
	return lazy.NewRegexp(strings.Join([]string{
		`(?i:prefix)[\s(]*` + name + `:[\s=]*<` + iri + `>`, // Turtle, DLGP, the functional syntax
		`xmlns:?` + name + `\s*=\s*["']` + iri + `["']`,
		`<!ENTITY\s+` + name + `\s+["']` + iri + `["']`,
		`<Prefix\s+name="` + name + `"\s+IRI="` + iri + `"`,
		`(?m:^)` + name + `:[ \t]+` + iri + `\s`, // .obda
	}, "|"))
}()

// FindPrefixes returns the standard prefixes, and those that the texts declare near their start. The first
// to use a prefix keeps it, and a standard namespace gets no other.
// They are for showing IRIs: no text is read by them.
func FindPrefixes(texts ...string) Prefixes {
	const searched = 64 << 10
	prefixes := StandardPrefixes()
	standard := slices.Collect(maps.Values(prefixes))
	for _, text := range texts {
		for _, groups := range declaration.FindAllStringSubmatch(text[:min(len(text), searched)], -1) {
			for i := 1; i < len(groups); i += 2 {
				if name, namespace := groups[i], groups[i+1]; namespace != "" && prefixes[name] == "" && !slices.Contains(standard, namespace) {
					prefixes[name] = namespace
				}
			}
		}
	}
	return prefixes
}
