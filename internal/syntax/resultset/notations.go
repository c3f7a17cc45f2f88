package resultset

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/logic"
)

var jsonNotation = notation{
	boolean: `{"head":{},"boolean":%t}` + "\n",
	head: func(variables []string) string {
		names := joinEach(variables, ",", func(name string) string { return string(appendQuoted(nil, name)) })
		return `{"head":{"vars":[` + names + `]},"results":{"bindings":[`
	},
	row:     jsonRow,
	between: ",",
	tail:    "\n]}}\n",
}

func jsonRow(b []byte, variables []string, row []logic.Term) ([]byte, error) {
	b = append(b, "\n{"...)
	for i, t := range row {
		if t.IsVar() {
			continue
		}
		if b[len(b)-1] != '{' {
			b = append(b, ',')
		}
		b = append(append(appendQuoted(b, variables[i]), `:{"type":"`...), kindNames[t.Kind]...)
		b = appendQuoted(append(b, `","value":`...), textOf(t))
		if t.Language != "" {
			b = appendQuoted(append(b, `,"xml:lang":`...), t.Language)
		} else if t.Datatype != "" {
			b = appendQuoted(append(b, `,"datatype":`...), t.Datatype)
		}
		b = append(b, '}')
	}
	return append(b, '}'), nil
}

// appendQuoted writes a string in the way that JSON and Turtle have in common.
func appendQuoted(b []byte, s string) []byte {
	b = append(b, '"')
	for _, r := range s {
		switch i := strings.IndexRune("\"\\\n\r\t", r); {
		case i >= 0:
			b = append(b, '\\', `"\nrt`[i])
		case r < ' ':
			b = fmt.Appendf(b, `\u%04X`, r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, '"')
}

const (
	xmlDeclaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"
	xmlOpening     = xmlDeclaration + `<sparql xmlns="http://www.w3.org/2005/sparql-results#">` + "\n"
)

var xmlEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\r", "&#13;")

var xmlNotation = notation{
	boolean: xmlOpening + "<head/>\n<boolean>%t</boolean>\n</sparql>\n",
	head: func(variables []string) string {
		names := joinEach(variables, "", func(name string) string { return `<variable name="` + xmlEscapes.Replace(name) + `"/>` })
		return xmlOpening + "<head>" + names + "</head>\n<results>\n"
	},
	row:  xmlRow,
	tail: "</results>\n</sparql>\n",
}

func xmlRow(b []byte, variables []string, row []logic.Term) ([]byte, error) {
	b = append(b, "<result>"...)
	for i, t := range row {
		if t.IsVar() {
			continue
		}
		text, attribute := strings.ToValidUTF8(textOf(t), "\uFFFD"), literalAttribute(t, "datatype")
		if strings.ContainsFunc(text, outsideXML) || strings.ContainsFunc(attribute, outsideXML) {
			return b, fmt.Errorf("a value of ?%s has a control character, which XML cannot hold: ask for another format", variables[i])
		}
		b = fmt.Appendf(b, `<binding name="%s"><%s%s>%s</%[2]s></binding>`,
			xmlEscapes.Replace(variables[i]), kindNames[t.Kind], attribute, xmlEscapes.Replace(text))
	}
	return append(b, "</result>\n"...), nil
}

// literalAttribute returns the attribute for a term's language or datatype, if it has either.
func literalAttribute(t logic.Term, datatype string) string {
	switch {
	case t.Language != "":
		return ` xml:lang="` + xmlEscapes.Replace(t.Language) + `"`
	case t.Datatype != "":
		return " " + datatype + `="` + xmlEscapes.Replace(t.Datatype) + `"`
	}
	return ""
}

func outsideXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

var csvNotation = notation{
	boolean: "%t\r\n",
	head:    func(variables []string) string { return strings.Join(variables, ",") + "\r\n" },
	row:     csvRow,
}

// csvRow does without encoding/csv, which changes the line breaks inside a value.
func csvRow(b []byte, _ []string, row []logic.Term) ([]byte, error) {
	for i, t := range row {
		if i > 0 {
			b = append(b, ',')
		}
		text := textOf(t)
		if t.Kind == logic.Blank {
			text = "_:" + text
		}
		// Readers skip an empty line, and would lose the row.
		if strings.ContainsAny(text, "\",\r\n") || text == "" && len(row) == 1 {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		b = append(b, text...)
	}
	return append(b, "\r\n"...), nil
}

var tsvNotation = notation{
	boolean: "%t\n",
	head: func(variables []string) string {
		return joinEach(variables, "\t", func(name string) string { return "?" + name }) + "\n"
	},
	row: tsvRow,
}

func tsvRow(b []byte, _ []string, row []logic.Term) ([]byte, error) {
	for i, t := range row {
		if i > 0 {
			b = append(b, '\t')
		}
		b = appendTerm(b, t, appendIRI)
	}
	return append(b, '\n'), nil
}

// appendTerm writes a term as in Turtle, and nothing for the zero Term.
func appendTerm(b []byte, t logic.Term, appendIRI func([]byte, string) []byte) []byte {
	switch {
	case t.Kind == logic.IRI:
		return appendIRI(b, t.Text)
	case t.Kind == logic.Blank:
		return append(b, "_:"+textOf(t)...)
	case t.Language != "":
		return append(appendQuoted(b, t.Text), "@"+t.Language...)
	case t.Datatype != "":
		return appendIRI(append(appendQuoted(b, t.Text), "^^"...), t.Datatype)
	case t.Kind == logic.Literal:
		return appendQuoted(b, t.Text)
	}
	return b
}

func appendIRI(b []byte, iri string) []byte {
	b = append(b, '<')
	for _, r := range iri {
		if r <= ' ' || strings.ContainsRune("<>\"{}|^`\\", r) {
			b = fmt.Appendf(b, `\u%04X`, r)
		} else {
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, '>')
}
