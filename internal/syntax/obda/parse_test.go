package obda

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
	return fmt.Sprintf([...]string{logic.IRI: "<%s>", logic.Blank: "_:%s", logic.Literal: "[%s]"}[t.Kind], text) +
		strings.TrimPrefix(t.Datatype, logic.XSD) + t.Language
}

func parse(text string) ([]mapping.Assertion, error) {
	return Parse(&source.File{Name: "m", Text: text})
}

const staff = `; made by hand
[PrefixDeclaration]
:		e:

[MappingDeclaration] @collection [[
mappingId	the staff
target		:emp/{id}#it a :Emp, :{job} ; :name {"Full name"}@en-GB, {nick};
		:page <{url}> ; :code "\{{id}\}\n"^^xsd:string ; :pay "{pay}"^^xsd:decimal, 1 ; :in :v1.0.
source		SELECT id,
		source FROM emp
;target	:old a :Emp .

mappingId	graphs
source		SELECT no FROM dept;
target		GRAPH <e:g/{no}> { _:d{no} :{p} true }
]]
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
		got += "\n"
	}
	const want = `
7 <e:Emp> <~e:emp/«id»#it>
7 <~e:«job»> <~e:emp/«id»#it>
7 <e:name> <~e:emp/«id»#it> [«"Full name"»]en-gb
7 <e:name> <~e:emp/«id»#it> [«nick»]
8 <e:page> <~e:emp/«id»#it> <«url»>
8 <e:code> <~e:emp/«id»#it> [~{«id»}
]string
8 <e:pay> <~e:emp/«id»#it> [«pay»]decimal
8 <e:pay> <~e:emp/«id»#it> [1]integer
8 <e:in> <~e:emp/«id»#it> <e:v1.0>
15 <~e:«p»> _:~d«no» [true]boolean in <~e:g/«no»>
`
	if got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	if query := strings.Join(strings.Fields(assertions[0].Table.Query), " "); query != "SELECT id, source FROM emp" {
		t.Errorf("the query is %q", query)
	}
}

func TestAsProtegeWrites(t *testing.T) {
	const file = `[PrefixDeclaration]
:	e:

[SourceDeclaration]
sourceUri	shop
password	hunter2

[ClassDeclaration] @collection [[
:A, :B
]]

[MappingDeclaration] [[
mappingId	m
target	%s .
source	%s
  ; the end
]]`
	for _, c := range []struct{ target, source, want string }{
		{`:{a.id} :p {B.ID}`, `SELECT a.id, b.id FROM a, b`, `<~e:«"a.id"»> [«"b.id"»] SELECT a.id AS "a.id", b.id AS "b.id" FROM a, b`},
		{`:{a.id} :p {id}`, `SELECT DISTINCT s.a.id own, b.id FROM a, b`, `<~e:«own»> [«id»] SELECT DISTINCT s.a.id own, b.id FROM a, b`},
		{`:{a.id} :p {addr:city}`, `SELECT * FROM a`, `<~e:«id»> [«"addr:city"»] SELECT * FROM a`},
		{`:{a.id} :p 1`, `SELECT b.id FROM a, b`, `m:14:9: the source selects b.id, but not a.id`},
		{`<"&:;x/{$id}"> :p $name`, `TABLE a`, `<~e:x/«id»> [«name»] TABLE a`},
		{`:{x};{y} :p "\\{{x}\\}\\\\"`, `TABLE a`, `<~e:«x»;«y»> [~{«x»}\] TABLE a`},
		{`:{x} :p TRUE`, `TABLE a`, `<~e:«x»> [true]boolean TABLE a`},
	} {
		assertions, err := parse(fmt.Sprintf(file, c.target, c.source))
		got := fmt.Sprint(err)
		for _, a := range assertions {
			got = show(a.Args[0]) + " " + show(a.Args[1]) + " " + a.Table.Query
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", c.target, got, c.want)
		}
	}
}

func TestInvalidMappings(t *testing.T) {
	for _, c := range [][3]string{
		{`:page`, `no:page`, `m:8:3: the prefix "no:" is not declared`},
		{`:emp/{id}#it`, `{id}`, `a subject cannot be a literal`},
		{`<{url}>`, `<{url}`, `no closing >`},
		{`<{url}>`, `[]`, `anonymous blank node`},
		{`{nick}`, `{"nick}`, `not a column name`},
		{`{nick}`, `{nick`, `never closed`},
		{`@en-GB`, `@{lang}`, `a language tag from a column`},
		{`\n`, `\q`, `unknown escape`},
		{` :v1.0.`, ``, `expected an object, found the end of the target`},
		{`true }`, `true`, `found the end of the target`},
		{`;target`, `target`, `has a target already`},
		{"source\t\tSELECT no FROM dept;\n", ``, `needs a target and a source`},
		{`SELECT no FROM dept;`, `DELETE FROM dept`, `m:14:9: `},
		{"mappingId\tthe staff", `id`, `expected mappingId`},
		{`]]`, ``, `no closing ]]`},
		{`; made by hand`, "[SourceDeclaration]\nmappingId m", `m:2:1: expected [PrefixDeclaration]`},
		{` @collection [[`, ``, `expected [PrefixDeclaration]`},
		{":\t\te:", `e`, `expected a prefix`},
		{staff, ``, `no mapping`},
	} {
		if _, err := parse(strings.Replace(staff, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestSniff(t *testing.T) {
	for text, want := range map[string]bool{staff: true, "[] a <b> .": false, "-- predicate: p": false, "": false} {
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
			if a.Predicate.Kind != logic.IRI || a.Args[0].Kind == logic.Literal || a.Table.Query == "" {
				t.Errorf("invalid assertion %+v", a)
			}
		}
	})
}
