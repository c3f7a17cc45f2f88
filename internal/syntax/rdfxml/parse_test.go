package rdfxml

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

func document(doctype, content string) string {
	return `<?xml version="1.0" encoding="ISO-8859-1"?>` + doctype +
		`<rdf:RDF xmlns:rdf="` + rdf.RDF + `" xmlns="e:">` + "\n" + content + `</rdf:RDF>`
}

var documents = []struct{ text, want string }{
	{document("", `<C rdf:about="s"><p rdf:resource="o"/><q xml:lang="EN">é &amp; b</q><r/></C>`),
		`s <rdf:type> <e:C>|s <e:p> o|s <e:q> "é & b"@en|s <e:r> ""`},
	{document("", `<rdf:Description xml:base="http://h/a/b#c" rdf:ID="s" rdf:value="v"><rdf:li rdf:datatype="../d">1</rdf:li></rdf:Description>`),
		`<http://h/a/b#s> <rdf:value> "v"|<http://h/a/b#s> <rdf:_1> "1"^^<http://h/d>`},
	{document("", `<rdf:Description rdf:nodeID="n"><p rdf:parseType="Resource"><q><C/></q></p></rdf:Description>`),
		`<_:n> <e:p> <_:-1>|<_:-1> <e:q> <_:-2>|<_:-2> <rdf:type> <e:C>`},
	{document("", `<rdf:Description rdf:about="s"><p rdf:parseType="Collection"><rdf:Description rdf:about="m"/></p></rdf:Description>`),
		`s <e:p> <_:-1>|<_:-1> <rdf:first> m|<_:-1> <rdf:rest> <rdf:nil>`},
	{document("", `<rdf:Description rdf:about="s"><p rdf:parseType="Literal">a<b z='1' rdf:y="&#62;" >c<i/></b></p><q rdf:value="v"/></rdf:Description>`),
		`s <e:p> "a<b xmlns=\"e:\" xmlns:rdf=\"rdf:\" z=\"1\" rdf:y=\">\">c<i></i></b>"^^<rdf:XMLLiteral>|s <e:q> <_:-1>|<_:-1> <rdf:value> "v"`},
	{document("", `<rdf:Description rdf:about="s"><p rdf:ID="t">v</p></rdf:Description>`),
		`s <e:p> "v"|<#t> <rdf:type> <rdf:Statement>|<#t> <rdf:subject> s|<#t> <rdf:predicate> <e:p>|<#t> <rdf:object> "v"`},
	{document(`<!DOCTYPE r [<!ENTITY b '&a;y&#35;'> <!-- <!ENTITY c SYSTEM "x"> --> <!ENTITY a "x:">]>`, `<C rdf:about="&b;z"/>`),
		`<x:y#z> <rdf:type> <e:C>`},
}

func TestParse(t *testing.T) {
	for _, d := range documents {
		triples, err := Parse(&source.File{Name: "t.rdf", Text: d.text})
		var lines []string
		for _, triple := range triples {
			lines = append(lines, fmt.Sprint(triple.Subject, triple.Predicate, triple.Object))
		}
		if got := strings.ReplaceAll(strings.Join(lines, "|"), rdf.RDF, "rdf:"); err != nil || got != d.want {
			t.Errorf("%s\n got %s, %v\nwant %s", d.text, got, err, d.want)
		}
	}
}

func TestErrors(t *testing.T) {
	doubling := `<!ENTITY e0 "ha">`
	for i := range 40 {
		doubling += fmt.Sprintf(`<!ENTITY e%d "&e%d;&e%[2]d;">`, i+1, i)
	}
	long := `<!DOCTYPE r [<!ENTITY e "` + strings.Repeat("x", 10000) + `">]>`
	for _, c := range []struct{ doctype, content, want string }{
		{"", `<C><p></C>`, "t.rdf:2:11: malformed XML"},
		{"", `<C>text</C>`, `2:1: C cannot hold the text "text"`},
		{"", `<x:C/>`, "prefix x: is not declared"},
		{"", `<C rdf:resource="o"/>`, "rdf:resource cannot stand here"},
		{"", `<C><p><C/><C/></p></C>`, "2:11: p has a second value"},
		{"", `<C>&e;</C>`, "malformed XML"},
		{"", strings.Repeat("<C><p>", 300), "limit of 500 levels"},
		{`<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]>`, "", "no external ones"},
		{`<!DOCTYPE r [<!ENTITY % e "x">]>`, "", "is refused"},
		{`<!DOCTYPE r [<!ENTITY e "&e;">]>`, "", "contains itself"},
		{`<!DOCTYPE r [` + doubling + `]>`, "", "entities expand past the limit"},
		{long, strings.Repeat("&e;", 1000), "entities expand past the limit"},
	} {
		if _, err := Parse(&source.File{Name: "t.rdf", Text: document(c.doctype, c.content)}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60s: got %v, want %s", c.doctype+c.content, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, d := range documents {
		f.Add(d.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		triples, err := Parse(&source.File{Name: "t.rdf", Text: text})
		if err != nil && !strings.HasPrefix(err.Error(), "t.rdf:") {
			t.Errorf("an error without a place: %v", err)
		}
		for _, triple := range triples {
			if triple.Subject.IsVar() || triple.Subject.Kind == logic.Literal || triple.Object.IsVar() {
				t.Errorf("not RDF: %v", triple)
			}
		}
	})
}
