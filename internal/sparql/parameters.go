package sparql

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/parameter"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// checkParameters refuses a parameter that the query does not read, or gives a value itself.
func checkParameters(parameters []string, all *contents) error {
	read := merged(variablesOf(all.exprs...), all.written())
	for _, name := range parameters {
		switch {
		case all.assigned[name]:
			return fmt.Errorf("?%s cannot be bound, since the query gives it a value with AS or VALUES", name)
		case !read[name]:
			return fmt.Errorf("the query has no variable ?%s to bind", name)
		}
	}
	return nil
}

// withParameters returns the atoms of a basic pattern, and one for each parameter in them.
func withParameters(atoms []logic.Atom, parameters []string) []logic.Atom {
	for _, name := range variablesIn(atoms...) {
		if slices.Contains(parameters, name) {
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

// variable returns the term of a variable. Even where no pattern has matched it, it has one if it is a
// parameter, or if EXISTS substitutes it.
func (c *compiler) variable(name string, vars bindings) term {
	v := vars.get(name)
	for _, outside := range []bindings{c.substituted, c.parameters} {
		if given, ok := outside[name]; ok {
			v = firstBound([]term{v, given})
		}
	}
	return v
}
