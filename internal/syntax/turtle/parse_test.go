package turtle

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

var documents = []struct{ text, want string }{
	{`<s> a <c> ; <p> <o>, _:x.y ;; .`, `s <rdf:type> c|s p o|s p <_:x.y>`},
	{"@base <http://e/a/> . BASE <../b/> prefix a.b: <c#> # note\n a.b:1 <> a.b:x\\,y%20.z.",
		`<http://e/b/c#1> <http://e/b/> <http://e/b/c#x,y%20.z>`},
	{`@prefix : <n:>. @prefix true: <t:>. : :a:b true:x, true.`, `<n:> <n:a:b> <t:x>|<n:> <n:a:b> true`},
	{`<s> <p> -1, .5, 1.e3, 7.`, `s p -1|s p ".5"^^<xsd:decimal>|s p "1.e3"^^<xsd:double>|s p 7`},
	{"<s> <p> 'a\\t\\u00e9'@en-GB, \"\"\"x\"\"\ny\"\"\", \"\"^^<d> .", `s p "a\té"@en-gb|s p "x\"\"\ny"|s p ""^^d`},
	{`[ <p> [] ] . <\u0073> <p> () .`, `<_:-1> p <_:-2>|s p <rdf:nil>`},
	{`(1 <b>) <p> <o> .`, `<_:-1> <rdf:first> 1|<_:-1> <rdf:rest> <_:-2>|<_:-2> <rdf:first> b|<_:-2> <rdf:rest> <rdf:nil>|<_:-1> p o`},
}

func TestParse(t *testing.T) {
	short := strings.NewReplacer(rdf.RDF, "rdf:", logic.XSD, "xsd:")
	for _, d := range documents {
		triples, err := Parse(&source.File{Name: "t.ttl", Text: d.text})
		var lines []string
		for _, triple := range triples {
			lines = append(lines, fmt.Sprint(triple.Subject, triple.Predicate, triple.Object))
		}
		if got := short.Replace(strings.Join(lines, "|")); err != nil || got != d.want {
			t.Errorf("%s\n got %s, %v\nwant %s", d.text, got, err, d.want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		`<s> <p> <o>`:        `t.ttl:1:12: expected '.', found the end of the file`,
		"<s> <p>\n x:o .":    `t.ttl:2:2: the prefix "x:" is not declared`,
		`"s" <p> <o> .`:      `1:1: expected a subject`,
		`[] .`:               `1:4: expected a predicate`,
		`<s> <p> <a b> .`:    `1:11: an IRI cannot hold ' '`,
		"<s> <p> 'a\n' .":    `1:9: this string has no closing '`,
		`<s> <p> "\q" .`:     `1:10: unknown escape`,
		`<s> <p> "\uD800" .`: `names no character`,
		`<s> <p> "a"@1 .`:    `expected a language tag`,
		`<s> <p> (<a>`:       `expected an object`,

		`<s> <p> ` + strings.Repeat("(", 1000):         `limit of 500 levels`,
		`@base <` + strings.Repeat("a", 3000) + `> . `: `limit of 2048 bytes`,
	} {
		if _, err := Parse(&source.File{Name: "t.ttl", Text: text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, d := range documents {
		f.Add(d.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		triples, err := Parse(&source.File{Name: "t.ttl", Text: text})
		if err != nil && !strings.HasPrefix(err.Error(), "t.ttl:") {
			t.Errorf("an error without a place: %v", err)
		}
		for _, triple := range triples {
			if triple.Subject.IsVar() || triple.Subject.Kind == logic.Literal || triple.Object.IsVar() || triple.Offset > len(text) {
				t.Errorf("not RDF: %v", triple)
			}
		}
	})
}
