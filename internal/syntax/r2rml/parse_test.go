package r2rml

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

func show(t mapping.Term) string {
	text := ""
	for _, part := range t.Parts {
		switch column := part.Column; {
		case column.Delimited:
			text += "«" + strconv.Quote(column.Name) + "»"
		case column.Name != "":
			text += "«" + column.Name + "»"
		}
		text += part.Text
	}
	if t.Template {
		text = "~" + text
	}
	if t.OfParent {
		text = "parent " + text
	}
	return fmt.Sprintf([...]string{logic.IRI: "<%s>", logic.Blank: "_:%s", logic.Literal: "[%s]"}[t.Kind], text) +
		strings.TrimPrefix(t.Datatype, logic.XSD) + t.Language
}

const prologue = "@prefix rr: <" + rr + "> . @prefix : <e:> . @prefix xsd: <" + logic.XSD + "> .\n"

func parse(text string) ([]mapping.Assertion, error) {
	return Parse(&source.File{Name: "m", Text: prologue + text})
}

const staff = `@base <http://base/> .
:emp rr:logicalTable [ rr:tableName 'hr."Em""p"' ];
  rr:subjectMap [ rr:template 'e/{id}'; rr:class :Emp ];
  rr:predicateObjectMap
    [ rr:predicate :name, :label; rr:objectMap [ rr:column '"Full name"'; rr:language "en-GB" ] ],
    [ rr:predicate <http://www.w3.org/1999/02/22-rdf-syntax-ns#type>; rr:objectMap [ rr:template 'e:{job}' ], [ rr:column "job" ] ],
    [ rr:predicateMap [ rr:column "p" ]; rr:object 1; rr:graph rr:defaultGraph; rr:graphMap [ rr:template "e:g{id}" ] ],
    [ rr:predicate :code; rr:objectMap [ rr:template '\\{{id}\\}'; rr:datatype xsd:string ] ],
    [ rr:predicate :in; rr:objectMap [ rr:parentTriplesMap :dept; rr:joinCondition [ rr:child "dept"; rr:parent "no" ] ] ],
    [ rr:predicate :at; rr:objectMap [ rr:parentTriplesMap :firm ] ] .
:dept rr:logicalTable [ rr:sqlQuery "SELECT no FROM dept; -- all"; rr:sqlVersion rr:SQL2008 ];
  rr:subjectMap [ rr:column "no"; rr:termType rr:BlankNode; rr:class :Dept; rr:graph :g ] .
:firm rr:logicalTable [ rr:tableName 'hr."Em""p"' ]; rr:subject :acme .
`

func TestParse(t *testing.T) {
	assertions, err := parse(staff)
	if err != nil {
		t.Fatal(err)
	}
	got := "\n"
	for _, a := range assertions {
		got += fmt.Sprint(a.Position.Line, " ", show(a.Predicate))
		for _, arg := range a.Args {
			got += " " + show(arg)
		}
		if a.Graph != nil {
			got += " in " + show(*a.Graph)
		}
		if a.Parent != nil {
			got += fmt.Sprint(" from ", a.Parent.Query, " on ", a.Joins)
		}
		got += "\n"
	}
	const want = `
4 <e:Emp> <~e/«id»>
6 <e:name> <~e/«id»> [«"Full name"»]en-gb
6 <e:label> <~e/«id»> [«"Full name"»]en-gb
7 <~e:«job»> <~e/«id»>
7 <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <~e/«id»> [«job»]
8 <«p»> <~e/«id»> [1]integer
8 <«p»> <~e/«id»> [1]integer in <~e:g«id»>
9 <e:code> <~e/«id»> [~{«id»}]string
10 <e:in> <~e/«id»> _:parent «no» from SELECT no FROM dept on [{{dept false} {no false}}]
11 <e:at> <~e/«id»> <e:acme>
13 <e:Dept> _:«no» in <e:g>
`
	if got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	if a := assertions[0]; fmt.Sprint(a.Table.Name) != `[{hr false} {Em"p true}]` || a.Args[0].Base != "http://base/" {
		t.Errorf("the table is %v and the base %q", a.Table.Name, a.Args[0].Base)
	}
}

func TestInvalidMappings(t *testing.T) {
	for _, c := range [][3]string{
		{`rr:subject :acme`, ``, `m:14:23: a triples map needs exactly one of rr:subjectMap, rr:subject`},
		{`rr:subject :acme`, `rr:subject :a, :b`, `only one rr:subject`},
		{`rr:subject :acme`, `rr:subject "a"`, `a constant subject cannot be a literal`},
		{`rr:BlankNode`, `rr:Literal`, `a subject cannot be a literal`},
		{`rr:BlankNode`, `rr:Blank`, `rr:termType must be`},
		{`"e:g{id}"`, `"e:g{id}"; rr:termType rr:BlankNode`, `a graph cannot be a blank node`},
		{`"en-GB"`, `"english"`, `"english" is not a valid language tag`},
		{`"en-GB"`, `"en_GB"`, `not a valid language tag`},
		{`"en-GB"`, `""`, `not a valid language tag`},
		{`"en-GB"`, `"en"; rr:datatype xsd:string`, `one language or one datatype`},
		{`"en-GB"`, `"en"; rr:termType rr:IRI`, `only for literals`},
		{`rr:language`, `rr:lang`, `rr:lang has no meaning here`},
		{`rr:column "p"`, `rr:column "p"; rr:template "p"`, `exactly one of rr:constant, rr:column, rr:template`},
		{`rr:column "p"`, `rr:column "t.p"`, `"t.p" is not a column name`},
		{`rr:column "p"`, `rr:column :p`, `expected a string`},
		{`e/{id}`, `e/{id`, `never closed`},
		{`e/{id}`, `e/id}`, `needs a partner`},
		{`e/{id}`, `e/{}`, `not a column name`},
		{`rr:class :Emp`, `rr:class "Emp"`, `rr:class needs an IRI`},
		{`rr:object 1;`, ``, `at least one predicate and one object`},
		{`Map :firm`, `Map :dept`, `rr:joinCondition is needed`},
		{`Map :firm`, `Map :none`, `not a triples map`},
		{`; rr:parent "no"`, ``, `rr:parent is missing`},
		{`dept; -- all`, `dept; DROP TABLE dept`, `a second statement`},
		{`hr."Em""p"`, `hr.`, `not a table name`},
		{staff, ``, `no triples map`},
	} {
		if _, err := parse(strings.Replace(staff, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestSniff(t *testing.T) {
	for text, want := range map[string]bool{
		"# why\n" + prologue: true, "[] <" + rr + "subject> <a> .": true,
		"-- predicate: p\nSELECT '" + rr + "'": false, "[PrefixDeclaration]\nrr: " + rr: false,
	} {
		if Sniff(text) != want {
			t.Errorf("Sniff(%q) is %v", text, !want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(staff)
	placed := regexp.MustCompile(`^m:\d+:\d+: `)
	f.Fuzz(func(t *testing.T, text string) {
		assertions, err := parse(text)
		if err != nil && !placed.MatchString(err.Error()) {
			t.Errorf("the error has no position: %v", err)
		}
		for _, a := range assertions {
			if a.Predicate.Kind != logic.IRI || a.Args[0].Kind == logic.Literal || (a.Table.Query == "") == (a.Table.Name == nil) {
				t.Errorf("invalid assertion %+v", a)
			}
		}
	})
}
