package sparql

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/parameter"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// checkParameters refuses a parameter that the query does not read, or gives a value itself.
func checkParameters(parsed *syntax.Query, where contents) error {
	read := variablesOf(slices.Concat(where.exprs, outerExprs(parsed))...)
	for _, name := range variablesIn(each(where.triples, atomOf)) {
		read[name] = true
	}
	for _, name := range parsed.Parameters {
		assigns := func(b syntax.Bind) bool { return b.Var == name && b.Expr != nil }
		switch {
		case where.assigned[name] || slices.ContainsFunc(slices.Concat(parsed.Select, parsed.GroupBy), assigns):
			return fmt.Errorf("?%s cannot be bound, since the query gives it a value with AS or VALUES", name)
		case !read[name]:
			return fmt.Errorf("the query has no variable ?%s to bind", name)
		}
	}
	return nil
}

// withParameters returns the atoms of a basic pattern, and one for each parameter in them.
func (q *Query) withParameters(atoms []logic.Atom) []logic.Atom {
	for _, name := range variablesIn(atoms) {
		if slices.Contains(q.parsed.Parameters, name) {
			atoms = append(slices.Clip(atoms), parameter.Atom(name))
		}
	}
	return atoms
}

// parameters returns each as plain text, which takes the type of whatever it is compared with.
func (q *Query) parameters(planner *plan.Planner) bindings {
	terms := bindings{}
	for _, name := range q.parsed.Parameters {
		terms[name] = typed(planner.Constants.Typed(value.Placeholder(name, ""), value.TextType), termtype.Plain)
	}
	return terms
}

// variable returns the term of a variable. A parameter has one even where no pattern has matched it.
func (c *compiler) variable(name string, vars bindings) term {
	if given, isParameter := c.parameters[name]; isParameter {
		return firstBound([]term{vars.get(name), given})
	}
	return vars.get(name)
}
