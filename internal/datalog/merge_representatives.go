package datalog

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// representing is one stage of merging names (Motik, Nenov, Piro and Horrocks 2015). The rules first
// run as they are, without congruence, for the links that this gives. The least name of each class of
// linked names then stands for all, in the data and in the rules, and a copy of the rules runs on that.
// Only what is wanted is written out for each name again.
//
// A relation that is closed under congruence is determined by its rows about representatives. A rule
// that only joins such columns derives a row just if its copy derives the row's representative. Any
// other rule, such as one with a condition on a name, reads the rows written out, and its own count as data.
type representing struct {
	linking
	*classes
	// changes marks the relations that depend on congruence.
	changes map[*Relation]bool
	// merged has the copy of each. Given is its data, and named is it written out, once a rule needs them.
	merged, given, named map[*Relation]*Relation
	isViolation          map[*Relation]bool
}

// withRepresentatives returns a program with the same outputs, whose links are those that are left, and
// the classes that it merges.
func (l linking) withRepresentatives() (linking, *classes) {
	s := &representing{
		linking: l, classes: newClasses(localMinima), changes: l.changing(), isViolation: map[*Relation]bool{},
		merged: map[*Relation]*Relation{}, given: map[*Relation]*Relation{}, named: map[*Relation]*Relation{},
	}
	for _, o := range l.Outputs {
		s.isViolation[o.Relation] = o.Violation != nil
	}
	for _, r := range l.Rules {
		if r.Head.Relation == l.link {
			s.connect(r)
		} else {
			s.rules = append(s.rules, r)
		}
		if s.changes[r.Head.Relation] {
			s.copyRule(r)
		}
	}
	outputs := slices.Clone(l.Outputs)
	for i, o := range outputs {
		outputs[i].Relation = s.namedOf(o.Relation)
	}
	var congruent []column
	for _, c := range l.congruent {
		congruent = append(congruent, column{s.mergedOf(c.relation), c.index})
	}
	left := s.mergedOf(l.link)
	left.Unrestricted = true
	return linking{Program: &Program{Rules: s.rules, Outputs: outputs}, link: left}.withColumns(congruent), s.classes
}

func (l linking) changing() map[*Relation]bool {
	congruent := lists.Map(l.congruent, func(c column) *Relation { return c.relation })
	return l.above(append(congruent, l.link)...)
}

func (s *representing) copyRule(r *Rule) {
	readsChanging := slices.ContainsFunc(r.Body, func(a Atom) bool { return s.changes[a.Relation] })
	readsLink := slices.ContainsFunc(r.Body, func(a Atom) bool { return a.Relation == s.link })
	isLink := r.Head.Relation == s.link
	switch {
	case isLink && !readsChanging: // its names have one representative
	case !readsChanging || !s.onlyJoinsNames(r):
		s.rules = append(s.rules, s.reading(r, s.namedOf, s.givenOf))
	default:
		own := s.withoutConstants(r)
		if isLink && !own.Head.Equal(r.Head) { // two constants may now be one
			own.Body = comparing(equality.Differs(own.Head.Args[0], own.Head.Args[1]), own.Body...)
		}
		s.rules = append(s.rules, s.reading(own, s.mergedOf, s.mergedOf))
		if readsLink && !isLink { // it reads only the link, and those of this stage are not among those that are left
			s.rules = append(s.rules, s.reading(r, func(*Relation) *Relation { return s.edge }, s.givenOf))
		}
	}
}

// reading returns a rule with other relations in its body and in its head.
func (s *representing) reading(r *Rule, inBody, inHead func(*Relation) *Relation) *Rule {
	own := r.withBody(slices.Clone(r.Body))
	for i, a := range own.Body {
		own.Body[i].Relation = inBody(a.Relation)
	}
	own.Head.Relation = inHead(r.Head.Relation)
	return own
}

func (s *representing) holdsNames(r *Relation, i int) bool {
	return r == s.link || s.columns[column{r, i}]
}

// onlyJoinsNames reports whether each variable is in columns of names alone, or in none. One name is
// enough to show a violation, and a link needs only its own test that the names differ.
func (s *representing) onlyJoinsNames(r *Rule) bool {
	if r.aggregates() || r.countsMatches() {
		return false
	}
	isName := map[logic.Term]bool{}
	for a := range r.atoms {
		if s.isViolation[a.Relation] || r.Head.Relation == s.link && isDiffers(a) {
			continue
		}
		for i, t := range a.Args {
			if was, isKnown := isName[t]; isKnown && IsVariable(t) && was != s.holdsNames(a.Relation, i) {
				return false
			}
			isName[t] = s.holdsNames(a.Relation, i)
		}
	}
	return true
}

// withoutConstants replaces each name in a rule with a variable for its representative.
func (s *representing) withoutConstants(r *Rule) *Rule {
	var bindings []Atom
	variables := map[logic.Term]logic.Term{}
	taken := Variables(r.Body...)
	replace := func(a Atom) Atom {
		for i, t := range a.Args {
			if t.IsVar() || !s.holdsNames(a.Relation, i) {
				continue
			}
			if _, isKnown := variables[t]; !isKnown {
				variables[t] = fresh(logic.Var("Name"), &taken)
				bindings = append(bindings, atomOf(s.representativeOf(t), variables[t]))
			}
			a = replacing(a, i, variables[t])
		}
		return a
	}
	var body []Atom
	for _, a := range r.Body {
		body = append(body, replace(a))
	}
	head := replace(r.Head)
	return r.With(head, append(bindings, body...)...)
}

func (s *representing) columnsOfNames(r *Relation) []int {
	var columns []int
	for i := range r.Arity {
		if s.holdsNames(r, i) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (s *representing) mergedOf(r *Relation) *Relation {
	if !s.changes[r] {
		return r
	}
	if s.merged[r] == nil {
		own := *r
		own.Aggregates = slices.Clone(r.Aggregates)
		s.merged[r] = &own
	}
	return s.merged[r]
}

// givenOf returns the relation for the data of r, whose names are replaced on their way into its copy.
func (s *representing) givenOf(r *Relation) *Relation {
	columns := s.columnsOfNames(r)
	if columns == nil {
		return s.mergedOf(r)
	}
	if s.given[r] == nil {
		s.given[r] = r.Like(r.Name + "_given")
		s.byColumns(s.given[r], s.mergedOf(r), columns, func(from, to Atom, i int) {
			s.add(to, from, negated(s.renamed, from.Args[i]))
			s.add(replacing(to, i, logic.Var("R")), from, atomOf(s.representative, from.Args[i], logic.Var("R")))
		})
	}
	return s.given[r]
}

// namedOf returns the relation that has the rows of r for each name.
func (s *representing) namedOf(r *Relation) *Relation {
	columns := s.columnsOfNames(r)
	if columns == nil {
		return s.mergedOf(r)
	}
	if s.named[r] == nil {
		s.named[r] = r.Like(r.Name)
		s.byColumns(s.mergedOf(r), s.named[r], columns, func(from, to Atom, i int) {
			s.add(to, from)
			s.add(to, replacing(from, i, logic.Var("R")), atomOf(s.representative, from.Args[i], logic.Var("R")))
		})
	}
	return s.named[r]
}

// byColumns leads from one relation to another in a step for each of the columns.
func (s *representing) byColumns(first, last *Relation, columns []int, step func(from, to Atom, column int)) {
	from := atomOf(first, Numbered(first.Arity)...)
	for n, i := range columns {
		to := from.On(last)
		if n < len(columns)-1 {
			to = from.On(last.Like(last.Name + "_" + strconv.Itoa(n+1)))
		}
		step(from, to, i)
		from = to
	}
}
