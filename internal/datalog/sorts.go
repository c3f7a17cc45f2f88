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
	leader *domain
	// plain is set if a plain column enters. That has no term kind, so nothing here keeps one.
	plain bool
	// tagged is set if a mapping's terms enter with a language tag. They lose it beside a plain
	// column, and then constants must too.
	tagged bool
	shapes []*Shape
	sorts  []*sort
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
}

func (s *sort) outputShape() *Shape {
	if s == nil {
		return nil
	}
	return s.shape
}

func (d *domain) find() *domain {
	for d.leader != nil {
		if d.leader.leader != nil {
			d.leader = d.leader.leader
		}
		d = d.leader
	}
	return d
}

// domains returns the domain of each position, with its shapes sorted.
func domains(p *Program) map[*Relation][]*domain {
	of := map[*Relation][]*domain{}
	relations := p.Relations()
	for _, r := range relations {
		for range r.Arity {
			of[r] = append(of[r], &domain{})
		}
	}
	for _, r := range p.Rules {
		first := map[logic.Term]*domain{}
		for _, a := range slices.Concat(r.heads(), r.Body) {
			for i, t := range a.Args {
				if here := of[a.Relation][i].find(); IsVariable(t) && first[t] == nil {
					first[t] = here
				} else if IsVariable(t) && first[t].find() != here {
					here.leader = first[t].find()
				}
			}
		}
	}
	for _, r := range relations {
		for i := range r.Arity {
			d := of[r][i].find()
			of[r][i] = d
			if r.Table != nil {
				d.add(r.Values[i].Shape)
			}
		}
	}
	return of
}

func (d *domain) add(shape *Shape) {
	d.tagged = d.tagged || shape != nil && strings.HasPrefix(shape.Type, "@")
	if d.plain = d.plain || shape == nil; d.plain || slices.ContainsFunc(d.shapes, shape.equal) {
		return
	}
	d.shapes = append(d.shapes, shape)
	merged := &sort{members: []*Shape{shape}, shape: shape}
	d.sorts = append(slices.DeleteFunc(d.sorts, func(s *sort) bool {
		overlaps := slices.ContainsFunc(s.members, shape.overlaps)
		if overlaps {
			merged.members = append(merged.members, s.members...)
		}
		return overlaps
	}), merged)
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
	switch {
	case d.plain && value.IsNumber(t) && !value.IsWholeNumber(t.Text): // as text, 7.0 would miss 7
		return nil, []logic.Term{t}
	case d.plain && d.tagged:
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
		i, d.sorts = len(d.sorts), append(d.sorts, &sort{shape: whole(termType)})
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
	isTagged := func(t logic.Term) bool { return t.Language != "" }
	inRow := func(row []logic.Term) bool { return slices.ContainsFunc(row, isTagged) }
	inAtom := func(a Atom) bool { return inRow(a.Args) }
	return slices.ContainsFunc(p.Relations(), func(r *Relation) bool { return slices.ContainsFunc(r.Rows, inRow) }) ||
		slices.ContainsFunc(p.Rules, func(r *Rule) bool {
			return slices.ContainsFunc(r.heads(), inAtom) || slices.ContainsFunc(r.Body, inAtom)
		})
}
