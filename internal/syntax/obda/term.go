package obda

import (
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/logic"
)

// resource reads an IRI or a blank node.
func (t *target) resource(role string) (mapping.Term, error) {
	if t.Accept("_:") {
		return t.name(logic.Blank, "")
	}
	return t.iri(role)
}

func (t *target) iri(role string) (mapping.Term, error) {
	start := t.Skip()
	switch {
	case t.Accept(`<"`):
		return t.quotedIRI()
	case t.Accept("<"):
		return t.enclosed(logic.IRI, "", ">")
	case t.At("["):
		return mapping.Term{}, t.File.Errorf(start, "an anonymous blank node is not supported: write _:name{column}")
	case t.At("{"):
		return mapping.Term{}, t.File.Errorf(start, "%s cannot be a literal: write <{column}> for an IRI", role)
	case !t.AtIRI():
		return mapping.Term{}, t.expected(role)
	}
	prefix, err := t.Prefix()
	if err != nil {
		return mapping.Term{}, err
	}
	namespace, err := t.namespace(prefix, start)
	if err != nil {
		return mapping.Term{}, err
	}
	return t.name(logic.IRI, namespace)
}

func (t *target) namespace(prefix string, at int) (string, error) {
	namespace, declared := t.Prefixes[prefix]
	if !declared {
		return "", t.File.Errorf(at, "the prefix %q is not declared", prefix+":")
	}
	return namespace, nil
}

var entity = lazy.NewRegexp(`^&([^\s;:"]*):?;`)

// quotedIRI reads the rest of an IRI as the first versions of Ontop wrote it: <"&prefix;name/{$id}">.
func (t *target) quotedIRI() (term mapping.Term, err error) {
	namespace := ""
	if match := entity.FindStringSubmatch(t.File.Text[t.Offset:]); match != nil {
		if namespace, err = t.namespace(match[1], t.Offset); err != nil {
			return term, err
		}
		t.Offset += len(match[0])
	}
	return t.enclosed(logic.IRI, namespace, `">`)
}

func (t *target) object() (term mapping.Term, err error) {
	switch {
	case t.Accept(`"`):
		term, err = t.enclosed(logic.Literal, "", `"`)
	case t.At("{"):
		term = mapping.Term{Kind: logic.Literal, Parts: make([]mapping.Part, 1)}
		term.Parts[0].Column, err = t.column()
	case t.At("$"):
		term = mapping.Term{Kind: logic.Literal, Parts: make([]mapping.Part, 1)}
		term.Parts[0].Column, err = t.dollarColumn()
	case t.AcceptWord("TRUE"), t.AcceptWord("True"):
		return mapping.Constant(logic.Typed("true", logic.XSD+"boolean")), nil
	case t.AcceptWord("FALSE"), t.AcceptWord("False"):
		return mapping.Constant(logic.Typed("false", logic.XSD+"boolean")), nil
	case t.AtLiteral():
		literal, err := t.Literal()
		return mapping.Constant(literal), err
	default:
		return t.resource("an object")
	}
	if err != nil {
		return term, err
	}
	if t.At("@{") {
		return term, t.File.Errorf(t.Offset, "a language tag from a column is not supported")
	}
	typed := t.At("^^")
	annotation, err := t.Annotate("")
	term.Datatype, term.Language = annotation.Datatype, annotation.Language
	if typed && term.Datatype == "" {
		term.Datatype = logic.XSD + "string"
	}
	return term, err
}

// enclosed reads a template up to what closes it.
func (t *target) enclosed(kind logic.Kind, head, closing string) (mapping.Term, error) {
	start := t.Offset - 1
	term, err := t.template(kind, head, func(rest string) bool { return strings.HasPrefix(rest, closing) || rest[0] == '\n' })
	if err == nil && !strings.HasPrefix(t.File.Text[t.Offset:], closing) {
		err = t.File.Errorf(start, "this term has no closing %s", closing)
	}
	t.Offset += len(closing)
	return term, err
}

// name reads the template after a colon. Unlike a name in Turtle, it may hold / and #, and ;
// before a column.
func (t *target) name(kind logic.Kind, namespace string) (mapping.Term, error) {
	ends := func(rest string) bool {
		return rest == "" || strings.IndexByte(" \t\n;,}<>\"", rest[0]) >= 0 && !strings.HasPrefix(rest, ";{")
	}
	return t.template(kind, namespace, func(rest string) bool { return ends(strings.TrimPrefix(rest, ".")) })
}

// template reads text and columns, after a fixed head. One column alone gives its value as it is.
func (t *target) template(kind logic.Kind, head string, ends func(rest string) bool) (mapping.Term, error) {
	term := mapping.Term{Kind: kind}
	pending := []byte(head)
	for text := t.File.Text; t.Offset < len(text) && !ends(text[t.Offset:]); {
		switch text[t.Offset] {
		case '{':
			column, err := t.column()
			if err != nil {
				return term, err
			}
			if len(pending) > 0 {
				term.Parts, pending = append(term.Parts, mapping.Part{Text: string(pending)}), nil
			}
			term.Parts = append(term.Parts, mapping.Part{Column: column})
		case '\\':
			escaped, err := t.escape()
			if err != nil {
				return term, err
			}
			pending = append(pending, string(escaped)...)
		default:
			pending = append(pending, text[t.Offset])
			t.Offset++
		}
	}
	if len(pending) > 0 || len(term.Parts) == 0 {
		term.Parts = append(term.Parts, mapping.Part{Text: string(pending)})
	}
	term.Template = len(term.Parts) > 1
	return term, nil
}

// escapedTwice is how Ontop writes a brace or a backslash: escaped for the template, and that for Turtle.
var escapedTwice = []string{`\\{`, `\\}`, `\\\\`}

// escape reads a backslash and what follows: punctuation stands for itself.
func (t *target) escape() (rune, error) {
	rest := t.File.Text[t.Offset:]
	for _, twice := range escapedTwice {
		if strings.HasPrefix(rest, twice) {
			t.Offset += len(twice)
			return rune(twice[len(twice)-1]), nil
		}
	}
	if len(rest) > 1 && strings.IndexByte(`{}_~.-!$&'()*+,;=/?#@%`, rest[1]) >= 0 {
		t.Offset += 2
		return rune(rest[1]), nil
	}
	r, _, tail, err := strconv.UnquoteChar(rest, '"')
	if err != nil || strings.IndexByte(`tbnrf"\uU`, rest[1]) < 0 {
		return 0, t.File.Errorf(t.Offset, "unknown escape %.2q", rest)
	}
	t.Offset += len(rest) - len(tail)
	return r, nil
}
