package endpoint

import (
	"fmt"
	"io"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Format is one of the standard formats of SPARQL results.
type Format int

// The formats. CSV and TSV define no form for ASK, and so write true or false alone.
const (
	JSON Format = iota
	XML
	CSV
	TSV
)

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
	n := [...]notation{JSON: jsonNotation, XML: xmlNotation, CSV: csvNotation, TSV: tsvNotation}[f]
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

// textOf returns the text of a term. A blank node's label is made one that every syntax allows,
// and stays unlike any other.
func textOf(t logic.Term) string {
	if t.Kind != logic.Blank {
		return t.Text
	}
	label := []byte{'b'}
	for _, c := range []byte(t.Text) {
		if c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' {
			label = append(label, c)
		} else {
			label = fmt.Appendf(label, "_%02X", c)
		}
	}
	return string(label)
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
