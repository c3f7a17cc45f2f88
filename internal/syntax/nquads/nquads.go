// Package nquads writes facts as N-Quads, and those of the default graph as N-Triples.
package nquads

import (
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Append appends the line for a fact of a class or a property. The zero Term is the default graph.
// It refuses what RDF cannot say, such as an IRI with a space in it.
func Append(line []byte, fact logic.Atom, graph logic.Term) ([]byte, error) {
	var terms []logic.Term
	switch len(fact.Args) {
	case 1:
		terms = []logic.Term{fact.Args[0], logic.Name(rdf.Type), logic.Name(fact.Predicate.Name)}
	case 2:
		terms = []logic.Term{fact.Args[0], logic.Name(fact.Predicate.Name), fact.Args[1]}
	default:
		return nil, fmt.Errorf("%s is no triple: choose classes and properties with --only", fact)
	}
	if graph != (logic.Term{}) {
		terms = append(terms, graph)
	}
	for i, t := range terms {
		if t.Kind == logic.Literal && i == 2 {
			line = appendLiteral(line, t)
			continue
		}
		switch {
		case t.Kind == logic.Blank:
			line = append(AppendLabel(append(line, "_:"...), t.Text), ' ')
		case !absolute.MatchString(t.Text):
			return nil, fmt.Errorf("in %s, %q is not a valid absolute IRI, as RDF needs there", fact, t.Text)
		default:
			line = append(append(append(line, '<'), t.Text...), "> "...)
		}
	}
	return append(line, ".\n"...), nil
}

var absolute = lazy.NewRegexp("^[A-Za-z][A-Za-z0-9+.-]*:[^\\x00-\\x20<>\"{}|^`\\\\]*$")

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`)

func appendLiteral(line []byte, t logic.Term) []byte {
	line = append(append(append(line, '"'), escapes.Replace(t.Text)...), '"')
	if t.Language != "" {
		line = append(append(line, '@'), t.Language...)
	} else if t.Datatype != "" {
		line = fmt.Appendf(line, "^^<%s>", t.Datatype)
	}
	return append(line, ' ')
}

// AppendLabel appends a label for a blank node that every syntax allows. It spells all but letters and
// digits in hexadecimal, so that different labels stay so.
func AppendLabel(line []byte, label string) []byte {
	line = append(line, 'b')
	for _, c := range []byte(label) {
		if c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' {
			line = append(line, c)
		} else {
			line = fmt.Appendf(line, "_%02X", c)
		}
	}
	return line
}
