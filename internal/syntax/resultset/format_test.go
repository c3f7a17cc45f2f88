package resultset

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfxml"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/turtle"
	"github.com/rewritesql/rewrite-sql/internal/syntax/xmltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

func rowsOf(rows ...[]logic.Term) iter.Seq2[[]logic.Term, error] {
	return func(yield func([]logic.Term, error) bool) {
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
}

const awkward = "<a> & \"b\",\r\n\t\\é"

func written(t *testing.T, f Format) string {
	var b strings.Builder
	if err := f.Write(&b, &Results{Variables: []string{"x", "y"}, Rows: rowsOf(
		[]logic.Term{logic.Name("e:a b"), {Kind: logic.Literal, Text: awkward, Language: "en"}},
		[]logic.Term{{}, logic.Typed("1", "e:t")},
		[]logic.Term{{Kind: logic.Blank, Text: "n 1"}, logic.Typed("", "")},
	)}); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestTextFormats(t *testing.T) {
	for f, want := range map[Format]string{
		CSV: "x,y\r\ne:a b,\"<a> & \"\"b\"\",\r\n\t\\é\"\r\n,1\r\n_:bn_201,\r\n",
		TSV: "?x\t?y\n<e:a\\u0020b>\t" + `"<a> & \"b\",\r\n\t\\é"@en` + "\n\t\"1\"^^<e:t>\n_:bn_201\t\"\"\n",
	} {
		if got := written(t, f); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestJSONReadsBack(t *testing.T) {
	var got struct {
		Results struct {
			Bindings []map[string]map[string]string
		}
	}
	if err := json.Unmarshal([]byte(written(t, JSON)), &got); err != nil {
		t.Fatal(err)
	}
	rows := got.Results.Bindings
	if rows[0]["x"]["type"] != "uri" || rows[0]["y"]["value"] != awkward || rows[0]["y"]["xml:lang"] != "en" ||
		len(rows[1]) != 1 || rows[1]["y"]["datatype"] != "e:t" || rows[2]["x"]["type"] != "bnode" {
		t.Errorf("got %v", rows)
	}
}

func TestXMLReadsBack(t *testing.T) {
	var got struct {
		Literals []string `xml:"results>result>binding>literal"`
		IRIs     []string `xml:"results>result>binding>uri"`
	}
	if err := xml.Unmarshal([]byte(written(t, XML)), &got); err != nil {
		t.Fatal(err)
	}
	if strings.Join(append(got.IRIs, got.Literals...), "|") != "e:a b|"+awkward+"|1|" {
		t.Errorf("got %q", got)
	}
	bell := &Results{Variables: []string{"x"}, Rows: rowsOf([]logic.Term{logic.Typed("\a", "")})}
	if err := XML.Write(&strings.Builder{}, bell); err == nil {
		t.Error("a control character was written or dropped")
	}
}

func TestAsk(t *testing.T) {
	for f := JSON; f <= TSV; f++ {
		for want, rows := range map[string][][]logic.Term{"true": {nil}, "false": nil} {
			var b strings.Builder
			if err := f.Write(&b, &Results{Ask: true, Rows: rowsOf(rows...)}); err != nil || !strings.Contains(b.String(), want) {
				t.Errorf("got %q and %v, want %s", b.String(), err, want)
			}
		}
	}
}

func TestGraphsReadBack(t *testing.T) {
	name := func(local string) logic.Term { return logic.Name("http://e.org/" + local) }
	triples := [][]logic.Term{
		{name("a"), logic.Name(rdf.Type), name("C")},
		{name("a"), logic.Name(rdf.Type), name("ends.")},
		{name("a"), name("p"), {Kind: logic.Literal, Text: awkward, Language: "en"}},
		{name("a"), name("p"), logic.Typed("1", logic.XSD+"int")},
		{rdf.Labelled("b"), name("deep/p"), name("")},
	}
	prefixes := rdf.Prefixes{"": "http://e.org/", "xsd": logic.XSD, "unused": "urn:x:"}
	for _, f := range []Format{Turtle, NTriples, RDFXML} {
		var b strings.Builder
		if err := f.Write(&b, &Results{Graph: true, Rows: rowsOf(triples...), Prefixes: prefixes}); err != nil {
			t.Fatal(err)
		}
		file := &source.File{Text: strings.ReplaceAll(b.String(), "bb", "b")}
		read, err := turtle.Parse(file)
		if root, notXML := xmltree.Parse(file); notXML == nil {
			read, err = rdfxml.Triples(file, root)
		}
		if err != nil || len(read) != len(triples) {
			t.Fatalf("%v in\n%s", err, &b)
		}
		for i, got := range read {
			if !slices.Equal([]logic.Term{got.Subject, got.Predicate, got.Object}, triples[i]) {
				t.Errorf("triple %d is %v in\n%s", i, got, &b)
			}
		}
		if f == Turtle && !strings.HasPrefix(b.String(), "@prefix : <http://e.org/> .\n:a a :C, <http://e.org/ends.> ;\n    :p ") {
			t.Errorf("not shortened:\n%s", &b)
		}
		if err := f.Write(&b, &Results{Variables: []string{"x"}}); !errors.Is(err, ErrNoGraph) {
			t.Errorf("a table as a graph: %v", err)
		}
	}
}
