package resultset

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/syntax/nquads"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

var triplesNotation = notation{
	head: func([]string) string { return "" },
	row: func(b []byte, _ []string, triple []logic.Term) ([]byte, error) {
		fact := logic.Atom{Predicate: logic.Predicate{Name: triple[1].Text, Arity: 2}, Args: []logic.Term{triple[0], triple[2]}}
		return nquads.Append(b, fact, logic.Term{})
	},
}

var rdfXMLNotation = notation{
	head: func([]string) string { return xmlDeclaration + `<rdf:RDF xmlns:rdf="` + rdf.RDF + `">` + "\n" },
	row:  rdfXMLRow,
	tail: "</rdf:RDF>\n",
}

// endsInName splits an IRI before the longest name of XML that ends it.
var endsInName = lazy.NewRegexp(`^(.+?)([\pL_][\pL\d_.-]*)$`)

// syntaxNames are those of RDF's namespace that mean something else as an element.
var syntaxNames = []string{"RDF", "Description", "ID", "about", "nodeID", "resource", "datatype", "parseType", "li"}

// isXMLName reports whether parsers take a name for one. They know fewer letters than Unicode has.
func isXMLName(name string) bool {
	_, err := xml.NewDecoder(strings.NewReader("<" + name + "/>")).RawToken()
	return err == nil
}

func rdfXMLRow(b []byte, _ []string, triple []logic.Term) ([]byte, error) {
	subject, predicate, object := triple[0], endsInName.FindStringSubmatch(triple[1].Text), triple[2]
	if predicate == nil || !isXMLName(predicate[2]) {
		return b, fmt.Errorf("the property %s ends in no name, which RDF/XML needs: ask for another format", triple[1])
	}
	if predicate[1] == rdf.RDF && slices.Contains(syntaxNames, predicate[2]) {
		return b, fmt.Errorf("RDF/XML cannot have %s as a property: ask for another format", triple[1])
	}
	node := func(t logic.Term, ofIRI string) string {
		if t.Kind == logic.Blank {
			return ` rdf:nodeID="` + textOf(t) + `"`
		}
		return ` rdf:` + ofIRI + `="` + xmlEscapes.Replace(t.Text) + `"`
	}
	value := node(object, "resource") + ">"
	if object.Kind == logic.Literal {
		value = literalAttribute(object, "rdf:datatype") + ">" + xmlEscapes.Replace(object.Text)
	}
	line := fmt.Sprintf(`<rdf:Description%s><%s xmlns="%s"%s</%[2]s></rdf:Description>`,
		node(subject, "about"), predicate[2], xmlEscapes.Replace(predicate[1]), value)
	if strings.ContainsFunc(line, outsideXML) {
		return b, fmt.Errorf("a triple of %s has a control character, which XML cannot hold: ask for another format", triple[1])
	}
	return append(b, strings.ToValidUTF8(line, "\uFFFD")+"\n"...), nil
}

// turtleWriter joins the triples in a row that share a subject. It declares each prefix before the
// statement that first uses it, so that the triples can stream.
type turtleWriter struct {
	prefixes rdf.Prefixes
	declared map[string]bool
	// declarations are those that the triple at hand needs first.
	declarations []byte
	// subject and predicate are those of the last triple.
	subject, predicate logic.Term
}

func writeTurtle(w io.Writer, results *Results) error {
	t := turtleWriter{prefixes: results.Prefixes, declared: map[string]bool{}}
	var b []byte
	for triple, err := range results.Rows {
		if err != nil {
			return err
		}
		b = t.appendTriple(b[:0], triple[0], triple[1], triple[2])
		if _, err := w.Write(b); err != nil {
			return err
		}
	}
	_, err := w.Write(t.appendEnd(nil))
	return err
}

func (t *turtleWriter) appendTriple(b []byte, subject, predicate, object logic.Term) []byte {
	t.declarations = t.declarations[:0]
	s, p := appendTerm(nil, subject, t.appendIRI), []byte("a")
	if predicate.Text != rdf.Type {
		p = t.appendIRI(nil, predicate.Text)
	}
	o := appendTerm(nil, object, t.appendIRI)
	switch {
	case subject != t.subject || len(t.declarations) > 0:
		b = fmt.Appendf(t.appendEnd(b), "%s%s %s %s", t.declarations, s, p, o)
	case predicate != t.predicate:
		b = fmt.Appendf(b, " ;\n    %s %s", p, o)
	default:
		b = fmt.Appendf(b, ", %s", o)
	}
	t.subject, t.predicate = subject, predicate
	return b
}

// appendEnd closes the statement that is open, if one is.
func (t *turtleWriter) appendEnd(b []byte) []byte {
	if t.subject == (logic.Term{}) {
		return b
	}
	return append(b, " .\n"...)
}

func (t *turtleWriter) appendIRI(b []byte, iri string) []byte {
	prefix, local, ok := t.prefixes.Split(iri)
	if !ok {
		return appendIRI(b, iri)
	}
	if !t.declared[prefix] {
		t.declared[prefix] = true
		t.declarations = fmt.Appendf(t.declarations, "@prefix %s: %s .\n", prefix, appendIRI(nil, t.prefixes[prefix]))
	}
	return append(b, prefix+":"+local...)
}
