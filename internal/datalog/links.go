package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Merging says how to evaluate the rules of congruence, by which each name of an individual gets the
// facts of the others. The zero value leaves them as they are.
type Merging struct {
	// Stages is how often the links are computed without congruence, and each class of linked names is
	// replaced by one. Links that only follow from those of a stage are left to the next.
	Stages int
	// Tentative assumes that no link is left after that. The output Unmerged holds if one is, and the
	// other outputs are then void.
	Tentative bool
}

// Unmerged returns the predicate of the output that a tentative Merging adds.
func Unmerged() logic.Predicate { return logic.Predicate{Name: "unmerged", Helper: true} }

// linking is a program with its rules of congruence set aside.
type linking struct {
	*Program
	link *Relation
	// congruence has those rules, and columns what each is about.
	congruence []*Rule
	columns    map[column]bool
}

// Link returns the relation of names that are one individual, or nil if there is none.
func (p *Program) Link() *Relation {
	for _, r := range p.Rules {
		if r.Head.Relation.Links {
			return r.Head.Relation
		}
	}
	return nil
}

// StatesLinks reports whether the rules have facts that link names.
func (p *Program) StatesLinks() bool {
	return slices.ContainsFunc(p.Rules, func(r *Rule) bool {
		return r.Head.Relation.Links && len(r.Body) == 1 && r.Body[0].Relation.Rows != nil
	})
}

// ForLinks returns the program with no outputs but what a tentative Merging adds.
func (p *Program) ForLinks() *Program {
	return &Program{Rules: p.Rules, Outputs: []Output{{Predicate: Unmerged(), Relation: p.Link()}}}
}

func hasLinks(c *compilation) bool { return c.program.Link() != nil }

// mergeNames evaluates congruence as the goal says. Under disjunction a link may hold in only some
// cases, and the rules stay.
func mergeNames(p *Program) *Program {
	l := newLinking(p, p.Link()).keepingTypes()
	l.Outputs = filter(l.Outputs, func(o Output) bool { return o.Predicate != Unmerged() })
	if p.IsDisjunctive() {
		return l.withCongruence()
	}
	for range p.merging.Stages {
		l = l.withRepresentatives()
	}
	if !p.merging.Tentative {
		return l.withCongruence()
	}
	x, y := logic.Var("X"), logic.Var("Y")
	unmerged := &Relation{Name: Unmerged().Name}
	return &Program{
		Rules:   append(slices.Clip(l.Rules), newRule(atomOf(unmerged), comparing(equality.Differs(x, y), atomOf(l.link, x, y))...)),
		Outputs: append(slices.Clip(l.Outputs), Output{Predicate: Unmerged(), Relation: unmerged}),
	}
}

// comparing returns a body with a condition added.
func comparing(condition logic.Atom, body ...Atom) []Atom {
	return WithConditions(body, &logic.Rule{Body: []logic.Atom{condition}})
}

func newLinking(p *Program, link *Relation) linking {
	l := linking{Program: p.WithRules(nil), link: link, columns: map[column]bool{}}
	for _, r := range p.Rules {
		if c, isCongruence := congruentColumn(r, link); isCongruence {
			l.congruence, l.columns[c] = append(l.congruence, r), true
		} else {
			l.Rules = append(l.Rules, r)
		}
	}
	return l
}

func (l linking) withCongruence() *Program { return l.WithRules(slices.Concat(l.Rules, l.congruence)) }

// congruentColumn returns the column of X and Y, if a rule is p(…, Y, …) :- p(…, X, …), link(X, Y).
func congruentColumn(r *Rule, link *Relation) (column, bool) {
	at := slices.IndexFunc(r.Body, func(a Atom) bool { return a.Relation == link })
	if len(r.Body) != 2 || at < 0 || r.isDisjunctive() || r.negates() {
		return column{}, false
	}
	step, from := r.Body[at], r.Body[1-at]
	i := slices.Index(from.Args, step.Args[0])
	if i < 0 || len(Variables(from, step)) != len(from.Args)+1 {
		return column{}, false
	}
	return column{from.Relation, i}, r.Head.Equal(replacing(from, i, step.Args[1]))
}

// replacing returns an atom with another ith argument.
func replacing(a Atom, i int, t logic.Term) Atom {
	a.Args = slices.Clone(a.Args)
	a.Args[i] = t
	return a
}

// keepingTypes drops the congruence of the columns that cannot hold a name, such as dates where
// names are text. It would only turn them into text. Whole numbers are often names, and 7 joins '7',
// so those count as names unless the rules compute with them.
func (l linking) keepingTypes() linking {
	all := l.Relations()
	typed := map[*Relation]*Relation{}
	for i, r := range inferTypes(l.Program).Relations() {
		typed[all[i]] = r
	}
	isComputed := l.computedColumns()
	return newLinking(l.WithRules(slices.Concat(l.Rules, filter(l.congruence, func(r *Rule) bool {
		c, _ := congruentColumn(r, l.link)
		if typed[c.relation] == nil {
			return true
		}
		own := typed[c.relation].Types[c.index]
		return canHold(own, typed[l.link].Types[0]) || own.Kind.IsInteger() && !isComputed[c]
	}))), l.link)
}

// computedColumns marks those whose values meet a condition's or an aggregate's, by way of any rules.
func (l linking) computedColumns() map[column]bool {
	meets := digraph.Edges[column]{}
	var computed []column
	for _, r := range l.Rules {
		first := map[logic.Term]column{}
		for a := range r.atoms {
			for i, t := range a.Args {
				own := column{a.Relation, i}
				if computes(a.Relation, i) {
					computed = append(computed, own)
				}
				if other, isKnown := first[t]; isKnown {
					meets.Add(own, other)
					meets.Add(other, own)
				} else if IsVariable(t) {
					first[t] = own
				}
			}
		}
	}
	marked := map[column]bool{}
	for c := range digraph.Walk(meets.From, computed...) {
		marked[c] = true
	}
	return marked
}

// computes is false for the conditions that equality itself brings, which take any value.
func computes(r *Relation, i int) bool {
	if r.Condition == nil {
		return r.AggregateAt(i) != nil
	}
	return !equality.IsDiffers(r.Condition.Expression) && !equality.Invents(r.Condition.Expression)
}

func canHold(column, name value.Type) bool {
	isQuantity := column.Kind.IsNumber() || column.Kind.IsMoment() || column.Kind == value.Boolean
	return !isQuantity || value.Common(column, name).Kind == column.Kind || column.Kind.IsInteger() && name.Kind.IsNumber()
}
