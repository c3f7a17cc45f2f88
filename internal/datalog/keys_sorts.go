package datalog

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// domain is a set of argument positions between which rules join or carry values, with the shapes
// that enter there. Only shapes of one domain can meet.
type domain struct {
	// plain is set if a plain column enters. That has no term kind, so nothing here keeps one.
	plain bool
	// hasLanguage is set if a mapping's terms enter with a language tag. They lose it beside a plain
	// column, and then constants must too.
	hasLanguage bool
	shapes      []*Shape
	sorts       []*sort
}

// sort is a set of terms, disjoint from the other sorts of its domain, in which equal terms have
// equal keys. The nil sort is that of plain values.
type sort struct {
	// members are shapes that can spell the same term. A sort of constants alone has none.
	members []*Shape
	// shape is the one member, if that is injective. Otherwise terms are built in full where they enter.
	shape *Shape
	// padded is set where decimal keys must be compared as text.
	padded bool
	// misspelled is set if a literal may be no lexical form of its datatype.
	misspelled bool
	// guessed is set if a literal is only taken for a string, as a Value that is Guessed is.
	guessed bool
}

func (s *sort) outputShape() *Shape {
	if s == nil {
		return nil
	}
	return s.shape
}

// domains returns the domain of each position, with its shapes sorted.
func domains(p *Program) map[*Relation][]*domain {
	of := connectedColumns[domain](p)
	for _, r := range p.Relations() {
		for i, d := range of[r] {
			if r.Table != nil {
				d.add(r.Values[i].Shape)
			}
			if r.losesKind(i) {
				d.add(nil)
			}
		}
	}
	addComputed(p, of)
	return of
}

func (d *domain) add(shape *Shape) {
	d.hasLanguage = d.hasLanguage || shape != nil && strings.HasPrefix(shape.Type, "@")
	d.plain = d.plain || shape == nil
	if d.plain || slices.ContainsFunc(d.shapes, shape.equal) {
		return
	}
	d.shapes = append(d.shapes, shape)
	merged := &sort{members: []*Shape{shape}, shape: shape}
	var apart []*sort
	for _, s := range d.sorts {
		if slices.ContainsFunc(s.members, shape.Overlaps) {
			merged.members = append(merged.members, s.members...)
		} else {
			apart = append(apart, s)
		}
	}
	apart = append(apart, merged)
	d.sorts = apart
	if len(merged.members) > 1 || !shape.isInjective() {
		merged.shape = whole(shape.Type)
	}
}

// sortOf returns the sort of the terms that a shape builds.
func (d *domain) sortOf(shape *Shape) *sort {
	if d.plain {
		return nil
	}
	return d.sorts[slices.IndexFunc(d.sorts, func(s *sort) bool { return slices.ContainsFunc(s.members, shape.equal) })]
}

// split returns the sort of a constant, and its keys there.
func (d *domain) split(t logic.Term) (*sort, []logic.Term) {
	if d.plain {
		t = value.Plain(t)
	}
	switch {
	case d.plain && value.IsNumber(t) && !value.IsWholeNumber(t.Text): // as text, 7.0 would miss 7
		return nil, []logic.Term{t}
	case d.plain && d.hasLanguage:
		return nil, []logic.Term{keyTerm(t.Text)}
	case d.plain:
		return nil, []logic.Term{keyTerm(PlainText(t))}
	}
	termType := termtype.Of(t)
	spells := func(shape *Shape) bool {
		_, ok := shape.Parse(t.Text)
		return ok || shape.Base != ""
	}
	i := slices.IndexFunc(d.sorts, func(s *sort) bool {
		return s.shape.Type == termType && (s.members == nil || slices.ContainsFunc(s.members, spells))
	})
	if i < 0 { // a sort of constants comes after all others, so it gets only those that no shape spells
		i = len(d.sorts)
		d.sorts = append(d.sorts, &sort{shape: whole(termType)})
	}
	texts, _ := d.sorts[i].shape.Parse(t.Text)
	keys := make([]logic.Term, len(texts))
	for j, text := range texts {
		keys[j] = keyTerm(text)
	}
	return d.sorts[i], keys
}

// keyTerm returns the one constant that stands for a text once term kinds are gone.
func keyTerm(text string) logic.Term {
	if value.IsWholeNumber(text) {
		return logic.Typed(text, logic.XSD+"integer")
	}
	return logic.Typed(text, "")
}

// PlainText returns the text of a constant in a plain column. A language tag is part of it, as in
// rdf:PlainLiteral, so that "chat"@en and "chat"@fr stay two values.
func PlainText(t logic.Term) string {
	if t.Language != "" {
		return t.Text + "@" + t.Language
	}
	return t.Text
}

// hasLanguages reports whether some constant has a language tag, which only joinOnKeys can keep.
func (p *Program) hasLanguages() bool {
	hasLanguage := func(terms []logic.Term) bool {
		return slices.ContainsFunc(terms, func(t logic.Term) bool { return t.Language != "" })
	}
	isChecked := map[*Relation]bool{}
	for r := range p.mentions {
		if r.Rows != nil && !isChecked[r] {
			isChecked[r] = true
			if slices.ContainsFunc(r.Rows, hasLanguage) {
				return true
			}
		}
	}
	for _, r := range p.Rules {
		for a := range r.atoms {
			if hasLanguage(a.Args) {
				return true
			}
		}
	}
	return false
}
