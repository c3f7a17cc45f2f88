package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// deltaRule is a rule whose first atom reads a set of rows. It looks up all else by index, and so
// works in proportion to that set and to what it joins.
type deltaRule struct {
	rule *datalog.Rule
	// sets has the rows of the atoms that do not read their relation's table.
	sets map[int]rowSet
	// isGuide is set where the first atom is not one that the rule joins, and only says where to look.
	isGuide bool
}

// from returns the rule with one of its atoms reading a set. A negated one stays as a test.
func from(o occurrence, rows rowSet) deltaRule {
	first := o.rule.Body[o.atom]
	rest := slices.Clone(o.rule.Body)
	isNegated := first.Not
	if !isNegated {
		rest = slices.Delete(rest, o.atom, o.atom+1)
	}
	first.Not = false
	return deltaRule{rule: withBody(o.rule, append([]datalog.Atom{first}, rest...)), sets: map[int]rowSet{0: rows}, isGuide: isNegated}
}

// toward returns a rule that derives, of the given heads, at least all that the original does.
func toward(r *datalog.Rule, heads rowSet) deltaRule {
	guide := datalog.Atom{Relation: r.Head.Relation, Args: slices.Clone(r.Head.Args)}
	for i, t := range guide.Args {
		isTag := !t.IsVar() && guide.Relation.Types[i].Kind == value.Tag
		if !isTag && !leadsBack(r.Head, i, r.Body) {
			guide.Args[i] = datalog.Any()
		}
	}
	return guided(r, guide, heads)
}

func guided(r *datalog.Rule, guide datalog.Atom, rows rowSet) deltaRule {
	return deltaRule{rule: withBody(r, append([]datalog.Atom{guide}, r.Body...)), sets: map[int]rowSet{0: rows}, isGuide: true}
}

// canGuide reports whether the values of a negated atom can be looked up in the others.
func canGuide(o occurrence) bool {
	a := o.rule.Body[o.atom]
	return !slices.ContainsFunc(lists.Indexes(a.Args), func(i int) bool {
		return datalog.IsVariable(a.Args[i]) && !leadsBack(a, i, o.rule.Body)
	})
}

// ignoring returns the rule without the negated atoms that pass a test.
func (d deltaRule) ignoring(test func(datalog.Atom) bool) deltaRule {
	d.rule = withBody(d.rule, lists.Filter(d.rule.Body, func(a datalog.Atom) bool { return !a.Not || !test(a) }))
	return d
}

// avoiding returns the rule as it is where some rows of its relations are gone.
func (d deltaRule) avoiding(gone map[*datalog.Relation]*rowSet) deltaRule {
	body, sets := slices.Clone(d.rule.Body), map[int]rowSet{0: d.sets[0]}
	for i, a := range d.rule.Body {
		if i == 0 || gone[a.Relation] == nil || gone[a.Relation].isEmpty() {
			continue
		}
		a = withoutAny(a, -i)
		body[i], sets[len(body)] = a, *gone[a.Relation]
		a.Not = true
		body = append(body, a)
	}
	d.rule, d.sets = withBody(d.rule, body), sets
	return d
}

// canMatch is false if a set or a table that the rule joins is empty.
func (u *Upkeep) canMatch(d deltaRule) bool {
	return !d.sets[0].isEmpty() && u.canApply(withBody(d.rule, d.rule.Body[1:]))
}

// deltaBranch plans a delta rule. The order of its joins depends on the profiles alone, and not on the size
// of the set, so that it needs the same indexes in each run.
func (u *Upkeep) deltaBranch(d deltaRule) branch {
	const usualChange = 100
	b := &body{Planner: u.Planner, rule: d.rule, about: describe(d.rule), method: Lookup, isMeasured: true, isRepeated: true, instead: map[int]access{}}
	b.placeConditions()
	hasChoice := len(lists.Filter(d.rule.Body, datalog.Atom.IsPositive)) > 2
	if guide := d.rule.Body[0]; d.isGuide {
		hasSpellings := func(v logic.Term) bool { return u.Engine.HasSpellings(datalog.TypeIn(v, d.rule.Body)) }
		b.respelled = lists.Filter(datalog.Variables(guide), hasSpellings)
	}
	for i, a := range d.rule.Body {
		switch rows, isSet := d.sets[i]; {
		case isSet:
			b.instead[i] = rows.access(a.Relation.Arity)
			b.sizes = append(b.sizes, size{usualChange, func([]int) catalog.Spread { return catalog.Even(usualChange) }})
		case hasChoice:
			b.sizes = append(b.sizes, u.profiled(a.Relation))
		default:
			b.sizes = append(b.sizes, guess(a.Relation))
		}
	}
	return b.branch(b.arrange())
}

// derived returns the heads that delta rules of one relation give, each once. It is false if there can be none.
func (u *Upkeep) derived(rules []deltaRule) (operand, bool) {
	rules = lists.Filter(rules, u.canMatch)
	if len(rules) == 0 {
		return operand{}, false
	}
	columns := columnsFor(rules[0].rule.Head.Relation)
	return ofBranches(lists.Map(rules, u.deltaBranch), columns, "derived").distinct("found"), true
}

func (u *Upkeep) collectDerived(rules []deltaRule) rowSet {
	derived, isPossible := u.derived(rules)
	if !isPossible {
		return rowSet{}
	}
	return u.collect(columnsFor(rules[0].rule.Head.Relation), derived)
}

func columnsFor(r *datalog.Relation) []catalog.Column { return columnsOf(Numbered(r.Arity), r.Types) }

// indexJoins makes the indexes for all the delta rules of a stratum, by planning them.
func (u *Upkeep) indexJoins(s *datalog.Stratum) {
	some := func(r *datalog.Relation) rowSet {
		columns := columnsFor(r)
		return rowSet{table: &Table{Kind: Work, Columns: slices.Concat(columns[:1], columns)}, member: 1, width: len(columns), rows: 1}
	}
	gone := map[*datalog.Relation]*rowSet{}
	for _, r := range s.Relations {
		gone[r] = new(some(r))
	}
	for _, rule := range s.Rules {
		head := rule.Head.Relation
		variants := []deltaRule{toward(rule, some(head))}
		if head.IsAggregate() {
			variants = []deltaRule{u.inGroups(rule, some(u.suspected(head)))}
			u.lookupGroups(head)
		}
		for i, a := range rule.Body {
			if o := (occurrence{rule, i}); a.Relation.IsDerived() && (!a.Not || canGuide(o)) {
				variants = append(variants, u.toSuspects(o, some(a.Relation)))
			}
		}
		for _, d := range variants {
			u.deltaBranch(d)
			if s.IsRecursive() {
				u.deltaBranch(d.avoiding(gone))
			}
		}
	}
}
