package datalog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// spellOutConversions says with an atom of its own where a column's type changes a number. The later
// passes compare constants as terms, and move terms from column to column. That is right only for a term
// that is the same value in each, and "1.50" is not: it is 1.5 among decimals, and another text than "1.5".
//
//	q(X) :- price(X, "1.50").    becomes    q(X) :- price(X, Value), Value = "1.50".
//
// The condition has the column's type, and keeps it wherever a pass puts it. A column of such quoted
// constants that a head reads as numbers goes through a relation that lists each with its value:
//
//	price(X, P) :- quoted(X, P).    becomes    price(X, Value) :- quoted(X, P), numbers(P, Value).
func spellOutConversions(p *Program) *Program {
	c := &conversions{program: p, conditions: map[value.Kind]*Relation{}}
	return p.WithRules(lists.Map(p.Rules, c.rule))
}

type conversions struct {
	program    *Program
	conditions map[value.Kind]*Relation
	// groups is filled when the first fraction is met.
	groups map[*Relation][]*columnGroup
}

// columnGroup describes the columns that a constant in one of them may be moved to.
type columnGroup struct {
	kinds []value.Kind
	// texts has the constants that facts and heads put into those of text.
	texts []logic.Term
	// first has the first constant that was met for each number, by its spelling.
	first map[string]logic.Term
	// numbers has, for a kind, the list of the texts and their values, or nil if none is needed.
	numbers map[value.Kind]*Relation
}

func (c *conversions) rule(r *Rule) *Rule {
	var added []Atom
	var taken []logic.Term
	convert := func(a Atom, i int, by *Relation) Atom {
		if added == nil {
			taken = Variables(r.Body...)
		}
		converted := fresh(logic.Var("Value"), &taken)
		added = append(added, atomOf(by, a.Args[i], converted))
		return replacing(a, i, converted)
	}
	inBody := func(a Atom) Atom {
		for i, t := range a.Args {
			if !t.IsVar() && c.dependsOnColumn(t, column{a.Relation, i}) {
				a = convert(a, i, c.condition(a.Relation.Types[i].Kind))
			}
		}
		return a
	}
	inHead := func(a Atom) Atom {
		for i, t := range a.Args {
			if list := c.numbersFor(t, r.Body, column{a.Relation, i}); list != nil {
				a = convert(a, i, list)
			}
		}
		return inBody(a)
	}
	body, heads := lists.Map(r.Body, inBody), lists.Map(r.heads(), inHead)
	if added == nil {
		return r
	}
	own := r.withBody(append(body, added...))
	own.Head, own.Or = heads[0], heads[1:]
	return own
}

// dependsOnColumn reports whether a constant in a column of a derived relation is another value in some
// connected column, or is the same number as another constant there.
func (c *conversions) dependsOnColumn(t logic.Term, at column) bool {
	r := at.relation
	isFraction := strings.Contains(t.Text, ".") && value.Fits(t, value.Decimal)
	if !isFraction || !r.IsDerived() || r.AggregateAt(at.index) != nil {
		return false
	}
	if kind := r.Types[at.index].Kind; kind != value.Text && (!kind.IsNumber() || !value.Fits(t, kind)) {
		return false
	}
	group := c.groupOf(at)
	if !slices.ContainsFunc(group.kinds, value.Kind.IsNumber) {
		return false
	}
	if slices.ContainsFunc(group.kinds, func(k value.Kind) bool { return value.Misspells(t, k) }) {
		return true
	}
	spelling := value.SpellNumber(t)
	group.first[spelling] = cmp.Or(group.first[spelling], t)
	return group.first[spelling] != t
}

// condition returns the one that reads a constant as a value of a kind. All rules share it, so that they can be packed.
func (c *conversions) condition(kind value.Kind) *Relation {
	if c.conditions[kind] == nil {
		types := []value.Type{{Kind: kind}, {Kind: kind}}
		c.conditions[kind] = &Relation{Name: "condition", Arity: 2, Types: types, Condition: new(identity(&logic.Rule{}))}
	}
	return c.conditions[kind]
}

// numbersFor returns the list that a term of a body needs to become a number in a head's column, or nil.
func (c *conversions) numbersFor(t logic.Term, body []Atom, to column) *Relation {
	kind := to.relation.Types[to.index].Kind
	holdsFractions := kind.IsNumber() && !kind.IsInteger() && to.relation.AggregateAt(to.index) == nil
	if !holdsFractions || !t.IsVar() || TypeIn(t, body).Kind != value.Text {
		return nil
	}
	group := c.groupOf(to)
	if _, isKnown := group.numbers[kind]; !isKnown {
		group.numbers[kind] = numbersOf(group.texts, kind)
	}
	return group.numbers[kind]
}

// numbersOf lists the constants that are of a kind, each as text and as that. It is nil if those never differ.
func numbersOf(constants []logic.Term, kind value.Kind) *Relation {
	numbers := lists.Filter(lists.Distinct(constants), func(t logic.Term) bool { return value.Fits(t, kind) })
	differs := func(t logic.Term) bool { return value.Misspells(t, kind) || value.Misspells(t, value.Text) }
	if !slices.ContainsFunc(numbers, differs) {
		return nil
	}
	rows := lists.Map(numbers, func(t logic.Term) []logic.Term { return []logic.Term{t, t} })
	return &Relation{Name: "numbers", Arity: 2, Types: []value.Type{value.TextType, {Kind: kind}}, Rows: rows}
}

func (c *conversions) groupOf(at column) *columnGroup {
	if c.groups == nil {
		c.groups = columnGroups(c.program)
	}
	return c.groups[at.relation][at.index]
}

func columnGroups(p *Program) map[*Relation][]*columnGroup {
	groups := connectedColumns[columnGroup](p)
	addTexts := func(r *Relation, row []logic.Term) {
		for i, t := range row {
			if !t.IsVar() && r.Types[i].Kind == value.Text {
				groups[r][i].texts = append(groups[r][i].texts, t)
			}
		}
	}
	for _, r := range p.Relations() {
		for i, group := range groups[r] {
			if group.kinds == nil {
				group.first, group.numbers = map[string]logic.Term{}, map[value.Kind]*Relation{}
			}
			if kind := r.Types[i].Kind; !slices.Contains(group.kinds, kind) {
				group.kinds = append(group.kinds, kind)
			}
		}
		if !r.IsParameter() {
			for _, row := range r.Rows {
				addTexts(r, row)
			}
		}
	}
	for _, r := range p.Rules {
		for _, head := range r.heads() {
			addTexts(head.Relation, head.Args)
		}
	}
	return groups
}
