// Package resultset writes the results of a query in the standard formats of SPARQL and RDF.
package resultset

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/nquads"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Results are the answers to one query.
type Results struct {
	// Variables have no question marks.
	Variables []string
	// Ask is set for a yes/no query, whose answer is yes if there is a row.
	Ask bool
	// Graph is set if each row is a triple.
	Graph bool
	// Rows yields a term for each variable, the zero Term where it is unbound, and ends after an
	// error. It is ranged over at most once, and may reuse its slice.
	Rows iter.Seq2[[]logic.Term, error]
	// Prefixes shorten the IRIs of Turtle.
	Prefixes rdf.Prefixes
}

// Format is one of the standard formats.
type Format int

// The first four write a table, and a graph as a table of three columns. CSV and TSV define no form
// for ASK, and so write true or false alone. The others write only graphs.
const (
	JSON Format = iota
	XML
	CSV
	TSV
	Turtle
	NTriples
	RDFXML
)

// ErrNoGraph says that a table was to be written as a graph.
var ErrNoGraph = errors.New("this format is for graphs, which only CONSTRUCT and DESCRIBE give")

// notation says how a format spells results.
type notation struct {
	// boolean is the whole document for ASK, with a verb for the answer.
	boolean string
	head    func(variables []string) string
	row     func(b []byte, variables []string, row []logic.Term) ([]byte, error)
	between string
	tail    string
}

// Write streams results to w, a row at a time. It does not close them.
func (f Format) Write(w io.Writer, results *Results) error {
	if f >= Turtle && !results.Graph {
		return ErrNoGraph
	}
	if f == Turtle {
		return writeTurtle(w, results)
	}
	n := [...]notation{
		JSON: jsonNotation, XML: xmlNotation, CSV: csvNotation, TSV: tsvNotation, NTriples: triplesNotation, RDFXML: rdfXMLNotation,
	}[f]
	if results.Ask {
		found := false
		for _, err := range results.Rows {
			if err != nil {
				return err
			}
			found = true
			break
		}
		_, err := fmt.Fprintf(w, n.boolean, found)
		return err
	}
	b, between := []byte(n.head(results.Variables)), ""
	for row, err := range results.Rows {
		if err == nil {
			b, err = n.row(append(b, between...), results.Variables, row)
		}
		if err == nil {
			_, err = w.Write(b)
		}
		if err != nil {
			return err
		}
		b, between = b[:0], n.between
	}
	_, err := w.Write(append(b, n.tail...))
	return err
}

// textOf returns the text of a term, or a label for a blank node.
func textOf(t logic.Term) string {
	if t.Kind == logic.Blank {
		return string(nquads.AppendLabel(nil, t.Text))
	}
	return t.Text
}

// kindNames are those of JSON and XML.
var kindNames = [...]string{logic.IRI: "uri", logic.Literal: "literal", logic.Blank: "bnode"}

func joinEach(items []string, separator string, each func(string) string) string {
	written := make([]string, len(items))
	for i, item := range items {
		written[i] = each(item)
	}
	return strings.Join(written, separator)
}
