package resultset

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfxml"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/turtle"
	"github.com/rewritesql/rewrite-sql/logic"
)

// FuzzWrite checks that a triple is refused, or else reads back as it was.
func FuzzWrite(f *testing.F) {
	f.Add("a/b", "x#p", awkward)
	f.Add("a b.", "é-1", "")
	f.Add("a\tb\n", "p", "x")
	f.Add("a", "µӅ", "x")
	f.Add("a", "rdf:li", "x")
	f.Add("a", "rdf:Description", "x")
	readers := map[Format]func(*source.File) ([]rdf.Triple, error){Turtle: turtle.Parse, NTriples: turtle.Parse, RDFXML: rdfxml.Parse}
	f.Fuzz(func(t *testing.T, subject, property, text string) {
		if !utf8.ValidString(subject+" "+property+" "+text) || strings.Contains(subject+property+text, "\x00") {
			return
		}
		if rdf.CheckNamespace(rdf.RDF+property) != nil { // our reader would refuse it
			return
		}
		predicate := logic.Name("e:" + property)
		if local, isRDF := strings.CutPrefix(property, "rdf:"); isRDF {
			predicate = logic.Name(rdf.RDF + local)
		}
		triple := []logic.Term{logic.Name("e:" + subject), predicate, logic.Typed(text, "")}
		write := func(format Format) (string, error) {
			var out bytes.Buffer
			err := format.Write(&out, &Results{Graph: true, Variables: []string{"s", "p", "o"}, Rows: rowsOf(triple), Prefixes: rdf.Prefixes{"e": "e:"}})
			return out.String(), err
		}
		for format, read := range readers {
			written, err := write(format)
			if err != nil {
				continue
			}
			got, err := read(&source.File{Text: written})
			if err != nil || len(got) != 1 || [3]logic.Term{got[0].Subject, got[0].Predicate, got[0].Object} != [3]logic.Term(triple) {
				t.Errorf("%q reads back as %v, %v", written, got, err)
			}
		}
		if written, err := write(JSON); err != nil || !json.Valid([]byte(written)) {
			t.Errorf("%q is no JSON: %v", written, err)
		}
	})
}
