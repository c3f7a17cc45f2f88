package rdf

import "testing"

func TestFindPrefixes(t *testing.T) {
	prefixes := FindPrefixes(
		"@prefix : <http://e.org/> . PREFIX a: <http://e.org/a#> @prefix again: <http://e.org/> .",
		`Prefix(:=<http://late.org/>) Prefix(b:=<urn:b:>)`,
		`<!ENTITY c "http://e.org/c/"> <rdf:RDF xmlns:c="&c;" xmlns:d='http://e.org/d#' xmlns:owl="http://e.org/no#">`,
		`<Prefix name="e" IRI="http://e.org/e#"/>`,
		"[PrefixDeclaration]\nf:\t\thttp://e.org/f#\n",
	)
	if prefixes["again"] != "http://e.org/" {
		t.Error("a second prefix for one namespace is lost")
	}
	for iri, want := range map[string]string{
		"http://e.org/x": ":x", "http://e.org/a#x": "a:x", "urn:b:1": "b:1", "http://e.org/c/x": "c:x", "http://e.org/d#": "d:",
		"http://e.org/e#x": "e:x", "http://e.org/f#x.y": "f:x.y", OWL + "Thing": "owl:Thing",
		"http://late.org/x": "", "http://e.org/x/y": "", "http://e.org/x.": "", "http://e.org/no#x": "",
	} {
		got := ""
		if prefix, local, ok := prefixes.Split(iri); ok {
			got = prefix + ":" + local
		}
		if got != want {
			t.Errorf("%s is %q, not %q", iri, got, want)
		}
	}
}
