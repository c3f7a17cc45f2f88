package r2rml

import (
	"strings"

	"golang.org/x/text/language"

	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// role is a place in a quad. It is also the name of the property that gives a constant for it.
type role string

const (
	subject   role = "subject"
	predicate role = "predicate"
	object    role = "object"
	graph     role = "graph"
)

type termKey struct {
	node logic.Term
	role role
}

var termTypes = map[string]logic.Kind{rr + "IRI": logic.IRI, rr + "BlankNode": logic.Blank, rr + "Literal": logic.Literal}

// termMaps returns the terms that n gives for a role, as constants or as term maps.
func (r *reader) termMaps(n node, as role) []mapping.Term {
	var terms []mapping.Term
	for _, value := range r.all(n, string(as)) {
		terms = append(terms, r.constant(value, as))
	}
	for _, value := range r.all(n, string(as)+"Map") {
		terms = append(terms, r.termMap(value, as))
	}
	return terms
}

func (r *reader) constant(n node, as role) mapping.Term {
	if n.term.Kind != logic.IRI && (n.term.Kind != logic.Literal || as != object) {
		r.failf(n, "a constant %s cannot be %s; a term map belongs under rr:%sMap", as, describe(n.term.Kind), as)
	}
	return mapping.Constant(n.term)
}

func describe(kind logic.Kind) string {
	if kind == logic.Blank {
		return "a blank node"
	}
	return "a literal"
}

func (r *reader) termMap(n node, as role) mapping.Term {
	key := termKey{n.term, as}
	if known, ok := r.terms[key]; ok {
		return known
	}
	t := mapping.Term{Kind: logic.IRI}
	which, value := r.choice(n, "the "+string(as)+" map", "constant", "column", "template")
	switch which {
	case "constant":
		t = r.constant(value, as)
	case "column":
		t.Parts = []mapping.Part{{Column: r.column(value)}}
	case "template":
		t.Parts, t.Template = r.template(value), true
	}
	annotated := r.annotate(n, &t)
	kind, stated := r.termType(n, as)
	switch {
	case which == "constant": // Its kind is its own, whatever is stated.
	case stated:
		t.Kind = kind
	case as == object && (which == "column" || annotated):
		t.Kind = logic.Literal
	}
	if annotated && t.Kind != logic.Literal {
		r.failf(n, "rr:language and rr:datatype are only for literals")
	}
	if t.Kind == logic.IRI && which != "constant" {
		t.Base = r.base
		if fixed, ok := t.Constant(); ok && !rdf.IsAbsolute(fixed.Text) {
			t = mapping.Constant(logic.Name(r.base + fixed.Text))
		}
	}
	// An inverse expression is only a hint for speed.
	if inverse, ok := r.optional(n, "inverseExpression"); ok {
		r.template(inverse)
	}
	r.terms[key] = t
	return t
}

func (r *reader) termType(n node, as role) (kind logic.Kind, stated bool) {
	value, stated := r.optional(n, "termType")
	if !stated {
		return kind, false
	}
	switch kind, known := termTypes[r.iri(value, "termType")]; {
	case !known:
		r.failf(value, "rr:termType must be rr:IRI, rr:BlankNode or rr:Literal")
	case kind == logic.IRI || as == object || kind == logic.Blank && as == subject:
		return kind, true
	default:
		r.failf(value, "a %s cannot be %s", as, describe(kind))
	}
	return kind, false
}

// annotate gives t the language or the datatype that n states, and reports whether it states one.
func (r *reader) annotate(n node, t *mapping.Term) bool {
	tag, tagged := r.optional(n, "language")
	datatype, typed := r.optional(n, "datatype")
	own := *t
	if tagged {
		t.Language = strings.ToLower(r.text(tag))
		if _, err := language.Parse(t.Language); err != nil || strings.Contains(t.Language, "_") {
			r.failf(tag, "%.40q is not a valid language tag, such as en or pt-BR", tag.term.Text)
		}
	}
	if typed {
		t.Datatype = r.iri(datatype, "datatype")
	}
	if t.Language != "" && t.Datatype != "" || own.Language != "" && own.Language != t.Language ||
		own.Datatype != "" && own.Datatype != t.Datatype {
		r.failf(n, "a literal has one language or one datatype, not both or several")
	}
	return tagged || typed
}

func (r *reader) column(n node) mapping.Identifier {
	column, err := Column(r.text(n))
	if err != nil {
		r.failf(n, "%w", err)
	}
	return column
}

func (r *reader) template(n node) []mapping.Part {
	parts, err := template(r.text(n))
	if err != nil {
		r.failf(n, "in the template %.80q: %w", n.term.Text, err)
	}
	return parts
}
