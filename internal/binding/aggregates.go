package binding

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// addAggregate adds a relation that is the aggregate of a rule's body, and a rule that copies it to the
// head, which may have other rules too. isDerived says which predicates have any.
func (p *Program) addAggregate(r *logic.Rule, isDerived func(logic.Predicate) bool) {
	head, origins := p.Atom(r.Head[0][0]), []*logic.Rule{r}
	given := datalog.Atom{Relation: &datalog.Relation{Name: head.Relation.Name}}
	copied := datalog.Atom{Relation: head.Relation, Args: slices.Clone(head.Args)}
	for i, t := range head.Args {
		at := slices.IndexFunc(r.Aggregates, func(a logic.Aggregate) bool { return a.Argument == i })
		if at >= 0 {
			given.Relation.Aggregates = append(given.Relation.Aggregates, datalog.Aggregate{Column: len(given.Args), Function: r.Aggregates[at].Function})
		}
		if at >= 0 || t.IsVar() {
			copied.Args[i] = variable(len(given.Args))
			given.Args = append(given.Args, t)
		}
	}
	given.Relation.Arity = len(given.Args)
	for _, body := range p.matches(r, isDerived) {
		p.Rules = append(p.Rules, &datalog.Rule{Head: given, Body: datalog.WithConditions(body, r), Origins: origins})
	}
	results := datalog.Atom{Relation: given.Relation}
	for i := range given.Args {
		results.Args = append(results.Args, variable(i))
	}
	p.Rules = append(p.Rules, &datalog.Rule{Head: copied, Body: []datalog.Atom{results}, Origins: origins})

	isOther := func(a logic.Aggregate) bool { return a.Function != logic.Count }
	if len(given.Args) == len(r.Aggregates) && !slices.ContainsFunc(r.Aggregates, isOther) {
		p.Rules = append(p.Rules, countOfNothing(r, head, given.Relation))
	}
}

// countOfNothing returns the rule by which a count that has no group is 0 if it has no match.
func countOfNothing(r *logic.Rule, head datalog.Atom, counts *datalog.Relation) *datalog.Rule {
	head.Args = slices.Clone(head.Args)
	for _, a := range r.Aggregates {
		head.Args[a.Argument] = logic.Typed("0", logic.XSD+"integer")
	}
	none := datalog.Atom{Relation: counts, Args: slices.Repeat([]logic.Term{datalog.Any()}, counts.Arity), Not: true}
	return &datalog.Rule{Head: head, Body: []datalog.Atom{none}, Origins: []*logic.Rule{r}}
}

// matches returns bodies that between them have each match of a rule's body once: one for each way to
// choose where the rows of its atoms come from.
func (p *Program) matches(r *logic.Rule, isDerived func(logic.Predicate) bool) [][]datalog.Atom {
	bodies := [][]datalog.Atom{nil}
	for _, a := range r.Body {
		if a.Predicate.Condition != nil {
			continue
		}
		var longer [][]datalog.Atom
		for _, body := range bodies {
			for _, source := range p.sourcesOf(a, r, isDerived(a.Predicate)) {
				longer = append(longer, slices.Concat(body, source))
			}
		}
		bodies = longer
	}
	return bodies
}

// sourcesOf returns the ways in which an atom matches: with a row of one of its tables, or with a fact
// that is no such row. The triples of an RDF mapping are facts, since a graph has none twice.
func (p *Program) sourcesOf(a logic.Atom, r *logic.Rule, isDerived bool) [][]datalog.Atom {
	whole := p.Atom(a)
	facts := []datalog.Atom{whole}
	var sources [][]datalog.Atom
	for _, feed := range p.binding.Feeds(a.Predicate) {
		switch {
		case a.Not, p.tables.leavesOut(feed):
		case !feed.isPlain():
			isDerived = true
		default:
			row := feed.with(feed.Args, whole.Args).Body[0]
			facts = append(facts, datalog.Atom{Relation: row.Relation, Args: row.Args, Not: true})
			row = feed.with(feed.Args, withoutUnused(whole.Args, a, r)).Body[0]
			row.Relation = new(*row.Relation) // or a pass would take two such atoms for one
			sources = append(sources, []datalog.Atom{row})
		}
	}
	if isDerived || sources == nil {
		sources = append(sources, facts)
	}
	return sources
}

// withoutUnused returns the arguments for an atom, with Any for each variable that its rule has nowhere else.
func withoutUnused(args []logic.Term, a logic.Atom, r *logic.Rule) []logic.Term {
	args = slices.Clone(args)
	for i, t := range a.Args {
		if atoms.IsIgnored(t, atoms.Of(r)...) {
			args[i] = datalog.Any()
		}
	}
	return args
}
