package sparql

import (
	"maps"
	"slices"

	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// contents lists what a group holds, at any depth.
type contents struct {
	triples []syntax.Triple
	exprs   []*syntax.Expr
	// assigned holds the variables of BIND and VALUES.
	assigned set
}

func (c *contents) add(g *syntax.Group) {
	c.exprs = append(c.exprs, g.Filters...)
	for _, element := range g.Elements {
		switch e := element.(type) {
		case syntax.Triple:
			c.triples = append(c.triples, e)
		case *syntax.Group:
			c.add(e)
		case syntax.Optional:
			c.add(e.Group)
		case syntax.Union:
			for _, branch := range e {
				c.add(branch)
			}
		case syntax.Bind:
			c.exprs = append(c.exprs, e.Expr)
			c.assigned[e.Var] = true
		case syntax.Values:
			for _, name := range e.Vars {
				c.assigned[name] = true
			}
		}
	}
}

// outerExprs returns the expressions outside WHERE, with a variable that stands alone as one.
func outerExprs(q *syntax.Query) []*syntax.Expr {
	exprs := slices.Clone(q.Having)
	for _, b := range slices.Concat(q.Select, q.GroupBy) {
		exprs = append(exprs, exprOf(b))
	}
	for _, a := range q.Aggregates {
		exprs = append(exprs, a.Arg)
	}
	for _, key := range q.OrderBy {
		exprs = append(exprs, key.Expr)
	}
	return exprs
}

func exprOf(b syntax.Bind) *syntax.Expr {
	if b.Expr == nil {
		return &syntax.Expr{Term: logic.Var(b.Var), Offset: b.Offset}
	}
	return b.Expr
}

// wantedBy returns the variables that q needs of the solutions of its WHERE clause. Solutions are
// sets, so an aggregate that counts repeats needs every variable that tells two solutions apart:
// otherwise two equal salaries would be summed as one.
func wantedBy(q *syntax.Query, where contents) set {
	wanted := variablesOf(outerExprs(q)...)
	if !slices.ContainsFunc(q.Aggregates, countsRepeats) {
		return wanted
	}
	maps.Copy(wanted, where.assigned)
	for _, t := range where.triples {
		for _, term := range []logic.Term{t.Subject, t.Predicate, t.Object} {
			if term.IsVar() {
				wanted[term.Text] = true
			}
		}
	}
	return merged(wanted, records(where.triples))
}

func countsRepeats(a syntax.Aggregate) bool {
	return a.Arg == nil || !a.Distinct && a.Op != "MIN" && a.Op != "MAX" && a.Op != "SAMPLE"
}

// records returns the blank nodes that stand for things to be counted: those that are no triple's
// object, and those from which triples lead to a variable. Any other only says that something exists.
func records(triples []syntax.Triple) set {
	owners := map[logic.Term][]logic.Term{}
	for _, t := range triples {
		owners[t.Object] = append(owners[t.Object], t.Subject)
	}
	found := set{}
	var mark func(logic.Term)
	mark = func(t logic.Term) {
		if name := asVariable(t).Text; t.Kind == logic.Blank && !found[name] {
			found[name] = true
			for _, owner := range owners[t] {
				mark(owner)
			}
		}
	}
	for _, t := range triples {
		if t.Object.IsVar() || t.Predicate.IsVar() || len(owners[t.Subject]) == 0 {
			mark(t.Subject)
		}
	}
	return found
}
