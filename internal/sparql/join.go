package sparql

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// maxScans keeps a join below SQLite's limit of 64 tables.
const maxScans = 60

// pairing is a join of compatible solutions: those that agree on each variable that both bind.
type pairing struct {
	*plan.Join
	// right has the terms on the right, and matched those of a pair.
	right, matched bindings
}

func (c *compiler) pair(kind plan.JoinKind, left, right relation) pairing {
	if right.scans != 1 {
		right = c.stored(right)
	}
	if right.solved != nil && c.xsd.Engine == value.SQLite { // it can index only what it has stored
		right.solved.once = true
	}
	p := pairing{&plan.Join{Kind: kind, Left: left.input, Right: right.input}, right.vars, maps.Clone(left.vars)}
	for _, name := range right.vars.names().sorted() {
		a, b := left.vars.get(name), right.vars[name]
		p.matched[name] = reconcile(a, b)
		if !a.total || !b.total || len(c.joinedScales(name, a, b)) > 0 {
			p.Conditions = append(p.Conditions, c.compatible(name, a, b))
			continue
		}
		p.Keys = append(p.Keys, plan.Key{Left: a.text, Right: b.text})
		if same := sameType(a, b); sql.Same(same, sql.Equal(a.kind, b.kind)) {
			p.Keys = append(p.Keys, plan.Key{Left: a.kind, Right: b.kind})
		} else {
			p.Conditions = append(p.Conditions, same)
		}
	}
	return p
}

// on returns the join, with more conditions.
func (p pairing) on(conditions ...*sql.Expr) *plan.Join {
	p.Conditions = slices.DeleteFunc(append(p.Conditions, conditions...), func(e *sql.Expr) bool { return e == sql.True })
	return p.Join
}

// compatible returns the condition that two terms of a variable agree, if both are bound.
func (c *compiler) compatible(name string, a, b term) *sql.Expr {
	typesAgree, valuesAgree := sameType(a, b), sql.False
	for _, s := range c.joinedScales(name, a, b) {
		x, y := a.only(s.has), b.only(s.has)
		if x.always(isExact) && y.always(isExact) { // their columns spell a value alike, and text is faster to join
			typesAgree = sql.Or(typesAgree, sql.And(a.is(isExact), b.is(isExact)))
		} else {
			valuesAgree = sql.Or(valuesAgree, sql.Equal(s.place(x), s.place(y)))
		}
	}
	return sql.Or(sql.Not(a.bound()), sql.Not(b.bound()), sql.And(sql.Equal(a.text, b.text), typesAgree), valuesAgree)
}

func isExact(t string) bool { return isNumber(t) && !isFloating(t) }

// joinedScales returns those on which two terms of a variable join by value, though their types may differ.
// They do if the variable reads a plain column, as they would within one basic graph pattern.
func (c *compiler) joinedScales(name string, a, b term) []scale {
	if !c.plainValues[name] {
		return nil
	}
	return slices.DeleteFunc(c.scales(), func(s scale) bool {
		types := lists.SortedDistinct(slices.Concat(a.typesIn(s.has), b.typesIn(s.has)))
		return !a.may(s.has) || !b.may(s.has) || len(types) == 1
	})
}

// join is an inner join, or a left join with the conditions of its OPTIONAL.
func (c *compiler) join(kind plan.JoinKind, left, right relation, conditions []*syntax.Expr) relation {
	if left.scans == 0 || left.scans >= maxScans {
		left = c.stored(left)
	}
	p := c.pair(kind, left, right)
	joined := relation{input: p.on(c.conditions(conditions, p.matched)...), scans: left.scans + 1, vars: maps.Clone(left.vars)}
	joined.unique = left.unique && right.unique
	computes := false
	for name, b := range p.right {
		a := left.vars.get(name)
		v := reconcile(a, b.totalIf(b.total && kind == plan.Inner))
		joined.vars[name] = v
		computes = computes || !v.isSame(a) && !v.isSame(b)
		matchesOne := a.total && b.total && !a.mayUnify() && !b.mayUnify() && len(c.joinedScales(name, a, b)) == 0
		joined.unique = joined.unique && (!left.vars.has(name) || matchesOne)
	}
	if computes {
		return c.stored(joined)
	}
	return joined
}

// mayUnify reports whether two terms of v with the same text may be plain and not, and so count as one.
func (v term) mayUnify() bool { return v.may(isPlain) && len(v.types) > 1 }

// optional is OPTIONAL. If its conditions have an EXISTS, the matches are found first, and then given back
// to the solutions by their numbers.
func (c *compiler) optional(left relation, m modifier) relation {
	if len(m.marks) == 0 {
		return c.join(plan.Left, left, c.relation(m.pattern), m.conditions)
	}
	left, rowNumber := c.numbered(left)
	matches := c.join(plan.Inner, left, c.relation(m.pattern), nil)
	for _, mark := range m.marks {
		matches = c.modify(matches, mark)
	}
	matches = c.stored(matches.where(c.conditions(m.conditions, matches.vars)...))
	r := c.join(plan.Left, left, matches, nil)
	return r.selecting(merged(left.vars.names(), m.binds()).without(rowNumber))
}

// reconcile returns the term of a variable in two compatible solutions. A term with a kind wins
// over plain text.
func reconcile(a, b term) term {
	switch {
	case a.isUnbound() || b.total && !b.may(isPlain) && (!a.total || a.may(isPlain)):
		return b
	case b.isUnbound() || a.total && (!a.may(isPlain) || b.always(isPlain)):
		return a
	}
	takesB := sql.And(b.bound(), sql.Or(sql.Not(a.bound()), a.is(isPlain)))
	return first(option{takesB, b}, option{sql.True, a}).totalIf(a.total || b.total)
}
