package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Merging says how to evaluate the rules of congruence, by which each name of an individual gets the
// facts of the others. The zero value evaluates them as rules.
type Merging struct {
	// Stages is how often the links are computed without congruence, and each class of linked names is
	// replaced by one. Links that only follow from those of a stage are left to the next.
	Stages int
	// Tentative assumes that no link is left after that. The output Unmerged holds if one is, and the
	// other outputs are then void.
	Tentative bool
	// KeepsNumbers lets only those sources of whole numbers become text that Widened lists, as Output.Narrow has them.
	KeepsNumbers bool
	Widened      []string
}

// Unmerged returns the predicate of the output that a tentative Merging adds.
func Unmerged() logic.Predicate { return logic.Predicate{Name: "unmerged", Helper: true} }

// Unmerged returns the relation of that output, if it has one to itself.
func (p *Program) Unmerged() *Relation {
	for _, o := range p.Outputs {
		if o.Predicate == Unmerged() && o.Tag == 0 {
			return o.Relation
		}
	}
	return nil
}

// linking is a program with its rules of congruence set aside.
type linking struct {
	*Program
	link *Relation
	// columns has those that congruence is about, and congruent the same in the order of their rules.
	columns   map[column]bool
	congruent []column
}

// Linking returns a rule that makes two names one individual, or nil if there is none.
func (p *Program) Linking() *Rule {
	for _, r := range p.Rules {
		if slices.ContainsFunc(r.heads(), func(a Atom) bool { return a.Relation.Links }) {
			return r
		}
	}
	return nil
}

func (p *Program) link() *Relation {
	for r := range p.mentions {
		if r.Links {
			return r
		}
	}
	return nil
}

// mergeNames evaluates congruence as the goal says.
func mergeNames(p *Program) *Program {
	m, l := p.merging, newLinking(p, p.link())
	if m.Tentative && m.Stages == 0 {
		return l.tentative()
	}
	from := localMinima
	if m.Stages == 0 { // the edges are then those of the link, which is symmetric
		from = allNames
	}
	individuals := newClasses(from)
	l = l.withinTypes(m, individuals).countingIndividuals(individuals)
	for range m.Stages {
		var found *classes
		l, found = l.withRepresentatives()
		individuals.include(found.edge)
	}
	if m.Tentative {
		return l.tentative().withMore(individuals.rules)
	}
	individuals.include(l.link)
	return l.withCongruence().withMore(individuals.rules)
}

func newLinking(p *Program, link *Relation) linking {
	l := linking{Program: p.WithRules(nil), link: link}
	var congruent []column
	for _, r := range p.Rules {
		if c, isCongruence := congruentColumn(r, link); isCongruence {
			congruent = append(congruent, c)
		} else {
			l.Rules = append(l.Rules, r)
		}
	}
	return l.withColumns(congruent)
}

func (l linking) withColumns(congruent []column) linking {
	l.congruent, l.columns = congruent, map[column]bool{}
	for _, c := range congruent {
		l.columns[c] = true
	}
	return l
}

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

// congruence returns such a rule for each of some columns.
func (l linking) congruence(columns []column) []*Rule {
	var rules []*Rule
	for _, c := range columns {
		from, other := atomOf(c.relation, Numbered(c.relation.Arity)...), logic.Var("Y")
		rules = append(rules, newRule(replacing(from, c.index, other), from, atomOf(l.link, from.Args[c.index], other)))
	}
	return rules
}

// tentative returns the program without links, and with an output that holds if it would have any.
func (l linking) tentative() *Program {
	unmerged := &Relation{Name: Unmerged().Name}
	rules := slices.Clone(l.Rules)
	for i, r := range rules {
		if r.Head.Relation == l.link {
			rules[i] = r.With(atomOf(unmerged), r.Body...)
		}
	}
	return &Program{Rules: rules, Outputs: append(slices.Clip(l.Outputs), Output{Predicate: Unmerged(), Relation: unmerged})}
}

// withCongruence returns the program with congruence where names enter it. Any other column gets each
// name from the bodies of its rules, by induction on a fact's derivation, and so needs no recursion.
func (l linking) withCongruence() *Program {
	isEntry := map[column]bool{}
	for _, r := range l.Rules {
		for _, head := range r.heads() {
			for i, t := range head.Args {
				if r.isDisjunctive() || slices.Contains(lists.WithoutAt(head.Args, i), t) || !l.takesEachName(t, r.Body) {
					isEntry[column{head.Relation, i}] = true
				}
			}
		}
	}
	return l.withMore(l.congruence(lists.Filter(l.congruent, func(c column) bool { return isEntry[c] })))
}

// takesEachName reports whether a term is a variable that a body has only in congruent columns.
func (l linking) takesEachName(t logic.Term, body []Atom) bool {
	for _, a := range body {
		for i, arg := range a.Args {
			if arg == t && !l.columns[column{a.Relation, i}] {
				return false
			}
		}
	}
	return t.IsVar()
}

func isDiffers(a Atom) bool {
	return a.IsCondition() && equality.IsDiffers(a.Relation.Condition.Expression)
}
