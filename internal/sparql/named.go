package sparql

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// contents lists what a group or a selection holds, at any depth.
type contents struct {
	// triples has one for each path too, with some IRI as its predicate.
	triples []syntax.Triple
	exprs   []*syntax.Expr
	// assigned holds the variables of AS and VALUES.
	assigned set
	// mentioned holds all variables, but for those that a subquery keeps to itself.
	mentioned set
	// hasScopes is set if there is a subquery or MINUS, to which it matters where a variable is bound.
	hasScopes bool
}

func contentsOf(e syntax.Element) *contents {
	c := &contents{assigned: set{}, mentioned: set{}}
	c.add(e)
	return c
}

func (c *contents) add(element syntax.Element) {
	switch e := element.(type) {
	case syntax.Triple:
		c.triples = append(c.triples, e)
		c.mention(e.Subject, e.Predicate, e.Object)
	case syntax.PathPattern:
		c.add(syntax.Triple{Subject: e.Subject, Predicate: logic.Name(rdf.RDF), Object: e.Object})
	case *syntax.Group:
		c.addExprs(e.Filters...)
		for _, inner := range e.Elements {
			c.add(inner)
		}
	case syntax.Optional:
		c.add(e.Group)
	case syntax.Minus:
		c.hasScopes = true
		c.add(e.Group)
	case syntax.Graph:
		c.addExprs(&syntax.Expr{Term: e.Name})
		c.add(e.Group)
	case syntax.Union:
		for _, branch := range e {
			c.add(branch)
		}
	case syntax.Bind:
		if e.Expr != nil {
			c.assigned[e.Var], c.mentioned[e.Var] = true, true
		}
		c.addExprs(exprOf(e))
	case syntax.Values:
		maps.Copy(c.assigned, setOf(e.Vars))
		maps.Copy(c.mentioned, setOf(e.Vars))
	case *syntax.Selection:
		outside := c.mentioned
		c.mentioned = set{}
		c.addSelection(e)
		c.mentioned, c.hasScopes = outside, true
		maps.Copy(c.mentioned, setOf(lists.Map(e.Select, variableOfBind)))
	}
}

func (c *contents) addSelection(s *syntax.Selection) {
	c.add(s.Where)
	for _, b := range slices.Concat(s.Select, s.GroupBy) {
		c.add(b)
	}
	for _, a := range s.Aggregates {
		c.addExprs(a.Arg)
	}
	c.addExprs(s.Having...)
	c.addExprs(lists.Map(s.OrderBy, exprOfKey)...)
	if s.Trailing != nil {
		c.add(*s.Trailing)
	}
}

func (c *contents) addExprs(exprs ...*syntax.Expr) {
	c.exprs = append(c.exprs, exprs...)
	for _, e := range exprs {
		e.Walk(func(e *syntax.Expr) {
			if e.Pattern != nil {
				c.add(e.Pattern)
			} else if name, ok := e.Var(); ok {
				c.mentioned[name] = true
			}
		})
	}
}

func (c *contents) mention(terms ...logic.Term) {
	for _, t := range terms {
		if t.IsVar() {
			c.mentioned[t.Text] = true
		}
	}
}

// written returns the variables of the triple patterns.
func (c *contents) written() set {
	all := contents{mentioned: set{}}
	for _, t := range c.triples {
		all.mention(t.Subject, t.Predicate, t.Object)
	}
	return all.mentioned
}

func exprOf(b syntax.Bind) *syntax.Expr {
	if b.Expr == nil {
		return &syntax.Expr{Term: logic.Var(b.Var), Offset: b.Offset}
	}
	return b.Expr
}

func exprOfKey(key syntax.Order) *syntax.Expr { return key.Expr }

func countsRepeats(a syntax.Aggregate) bool {
	return a.Arg == nil || !a.Distinct && a.Op != "MIN" && a.Op != "MAX" && a.Op != "SAMPLE"
}

// counted returns the variables that tell two solutions apart where they are counted: otherwise two
// equal salaries would be summed as one. They are those that are written, and the blank nodes that
// are no triple's object or from which triples lead to a variable. Any other only says that something exists.
func (c *contents) counted() set {
	owners := map[logic.Term][]logic.Term{}
	for _, t := range c.triples {
		owners[t.Object] = append(owners[t.Object], t.Subject)
	}
	found := c.written()
	var mark func(logic.Term)
	mark = func(t logic.Term) {
		if name := asVariable(t).Text; t.Kind == logic.Blank && !found[name] {
			found[name] = true
			for _, owner := range owners[t] {
				mark(owner)
			}
		}
	}
	for _, t := range c.triples {
		if t.Object.IsVar() || t.Predicate.IsVar() || len(owners[t.Subject]) == 0 {
			mark(t.Subject)
		}
	}
	return found
}
