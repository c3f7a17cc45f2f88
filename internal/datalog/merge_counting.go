package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// counting makes aggregates take an individual once, however many names it has.
type counting struct {
	linking
	classes *classes
	// stored marks the columns of tables that give names. An aggregate reads their rows for itself.
	stored map[storedColumn]bool
	// added has the columns of new relations that need congruence.
	added []column
}

type storedColumn struct {
	table *catalog.Table
	index int
}

// countingIndividuals has #count take representatives, and #sum and #avg match them alone:
//
//	spent(C, #sum(A)) :- stored paid(C, A).    becomes    spent(C, #sum(A)) :- stored paid(N, A), individual(N, C).
//
// Congruence then gives the result to each name of the group.
func (l linking) countingIndividuals(individuals *classes) linking {
	if !slices.ContainsFunc(l.Rules, (*Rule).aggregates) {
		return l
	}
	c := &counting{linking: l, classes: individuals, stored: map[storedColumn]bool{}}
	for _, r := range l.Rules {
		for i, t := range r.Head.Args {
			if !t.IsVar() || !l.columns[column{r.Head.Relation, i}] {
				continue
			}
			if from := firstColumn(t, r.Body); from.relation.Table != nil {
				c.stored[storedAt(from)] = true
			}
		}
	}
	c.Program = l.WithRules(nil)
	for _, r := range l.Rules {
		switch {
		case r.countsMatches():
			r = c.matchingRepresentatives(r)
		case r.aggregates():
			r = c.countingRepresentatives(r)
		}
		c.Rules = append(c.Rules, r)
	}
	return c.withColumns(slices.Concat(l.congruent, c.added))
}

// storedAt is the zero value for a term that is built from columns.
func storedAt(c column) storedColumn {
	v := c.relation.Values[c.index]
	if v.Shape != nil {
		return storedColumn{}
	}
	return storedColumn{c.relation.Table, v.Columns[0]}
}

func (c *counting) holdsNames(r *Relation, i int) bool {
	if r.Table != nil {
		return c.stored[storedAt(column{r, i})]
	}
	return c.columns[column{r, i}]
}

// isName reports whether each atom that gives a term its values has names there.
func (c *counting) isName(t logic.Term, body []Atom) bool {
	for _, a := range body {
		for i, arg := range a.Args {
			if arg == t && a.gives(i) && !c.holdsNames(a.Relation, i) {
				return false
			}
		}
	}
	return IsVariable(t)
}

// individual returns a relation that has each value which an atom gives a variable, beside its representative.
func (c *counting) individual(name logic.Term, a Atom) *Relation {
	r := &Relation{Name: "individual", Arity: 2}
	c.Rules = append(c.Rules,
		newRule(atomOf(r, name, name), a, negated(c.classes.renamed, name)),
		newRule(atomOf(r, Numbered(2)...), atomOf(c.classes.representative, Numbered(2)...)))
	return r
}

func (c *counting) countingRepresentatives(r *Rule) *Rule {
	own, taken := r.withBody(slices.Clone(r.Body)), Variables(r.Body...)
	for _, aggregate := range r.Head.Relation.Aggregates {
		name := r.Head.Args[aggregate.Column]
		if aggregate.Function != logic.Count || !c.isName(name, r.Body) {
			continue
		}
		from := r.Body[slices.IndexFunc(r.Body, func(a Atom) bool { return a.IsPositive() && a.Has(name) })]
		counted := fresh(name, &taken)
		own.Head = replacing(own.Head, aggregate.Column, counted)
		own.Body = append(own.Body, atomOf(c.individual(name, from), name, counted))
	}
	return own
}

// matchingRepresentatives keeps one match for each row of a table, and for each fact about individuals.
func (c *counting) matchingRepresentatives(r *Rule) *Rule {
	var body []Atom
	taken := Variables(r.Body...)
	for n, a := range r.Body {
		switch {
		case a.Relation.Table != nil && a.Not:
			body = append(body, c.noRow(a))
		case a.Relation.Table != nil:
			body = append(body, c.row(r, n, &taken)...)
		default:
			body = append(body, a)
		}
	}
	for _, v := range Variables(lists.Filter(r.Body, func(a Atom) bool { return a.IsPositive() && a.Relation.Table == nil })...) {
		if c.isName(v, r.Body) {
			body = append(body, negated(c.classes.renamed, v))
		}
	}
	return r.withBody(body)
}

// row returns the nth atom of a body, which reads a table, and those that replace the names by which it is
// chosen, joined, grouped or counted. Its other values stay as they are stored.
func (c *counting) row(r *Rule, n int, taken *[]logic.Term) []Atom {
	row, others := r.Body[n], withoutConditions(lists.WithoutAt(r.Body, n))
	isCompared := func(i int, v logic.Term) bool {
		for j, t := range r.Head.Args {
			if aggregate := r.Head.Relation.AggregateAt(j); t == v && (aggregate == nil || aggregate.Function == logic.Count) {
				return true
			}
		}
		return occursIn(v, others) || slices.Contains(lists.WithoutAt(r.Body[n].Args, i), v)
	}
	var replacements []Atom
	for i, t := range row.Args {
		if !c.holdsNames(row.Relation, i) || t.IsVar() && (!c.isName(t, r.Body) || !isCompared(i, t)) {
			continue
		}
		if name := t; !name.IsVar() {
			t = fresh(logic.Var("Name"), taken)
			replacements = append(replacements, atomOf(c.classes.representativeOf(name), t))
		}
		stored := fresh(logic.Var("Stored"), taken)
		whole := atomOf(new(*row.Relation), slices.Repeat([]logic.Term{Any()}, len(row.Args))...)
		row = replacing(row, i, stored)
		replacements = append(replacements, atomOf(c.individual(stored, replacing(whole, i, stored)), stored, t))
	}
	return append(replacements, row)
}

// noRow returns the negation of a table's atom, by whatever names its rows have.
func (c *counting) noRow(a Atom) Atom {
	rows := atomOf(&Relation{Name: a.Relation.Name + "_rows"})
	read, none := atomOf(a.Relation, Numbered(len(a.Args))...), negated(rows.Relation)
	for i, t := range a.Args {
		if t == Any() {
			read.Args[i] = t
			continue
		}
		if c.holdsNames(a.Relation, i) {
			c.added = append(c.added, column{rows.Relation, len(rows.Args)})
		}
		rows.Args, none.Args = append(rows.Args, read.Args[i]), append(none.Args, t)
	}
	rows.Relation.Arity = len(rows.Args)
	c.Rules = append(c.Rules, newRule(rows, read))
	return none
}
