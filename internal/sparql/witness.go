package sparql

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
)

// Witness takes a query apart for a proof, where its algebra only tests, extends, sorts or cuts the solutions
// of its patterns. A solution then follows from the rules as soon as those patterns do.
type Witness struct {
	// Solution finds one answer, with all variables of the patterns that the algebra reads.
	Solution *Query
	// Patterns is plain, and has those variables as its columns and as parameters.
	Patterns *Query
}

// Witness returns that of a query that is not plain, or an error that names what stands in the way.
func (q *Query) Witness() (*Witness, error) {
	whole := q.parsed.Selection
	switch {
	case q.Graph() || whole.Groups():
		return nil, noWitness(q.BeyondPatterns())
	case whole.Offset > 0 || whole.Limit == 0:
		return nil, noWitness("OFFSET or LIMIT 0")
	}
	patterns, rest := &syntax.Group{}, whole
	rest.Where = &syntax.Group{Filters: whole.Where.Filters}
	for _, element := range whole.Where.Elements {
		switch element.(type) {
		case syntax.Bind, syntax.Values, syntax.Minus:
			rest.Where.Elements = append(rest.Where.Elements, element)
		case syntax.Optional, *syntax.Selection:
			return nil, noWitness(beyondInElement(element))
		default:
			patterns.Elements = append(patterns.Elements, element)
		}
	}
	read := contentsOf(&syntax.Group{})
	read.addSelection(&rest)
	inPatterns := contentsOf(patterns).mentioned
	shared := lists.Distinct(slices.Concat(q.Variables(), read.mentioned.sorted(), q.parsed.Parameters))
	shared = lists.Filter(shared, func(name string) bool { return inPatterns[name] })

	solution := *q.parsed
	solution.Limit = 1
	for _, name := range shared {
		if !slices.Contains(q.Variables(), name) {
			solution.Form, solution.Select = syntax.Select, append(slices.Clip(solution.Select), syntax.Bind{Var: name})
		}
	}
	matching := *q.parsed
	matching.Form, matching.Parameters = syntax.Ask, shared
	matching.Selection = syntax.Selection{Where: patterns, Distinct: true, Limit: syntax.NoLimit}
	if len(shared) > 0 {
		matching.Form, matching.Select = syntax.Select, lists.Map(shared, func(name string) syntax.Bind { return syntax.Bind{Var: name} })
	}

	var w Witness
	var err error
	if w.Solution, err = New(&solution, q.options); err != nil {
		return nil, err
	}
	if w.Patterns, err = New(&matching, q.options); err != nil {
		return nil, err
	}
	if !w.Patterns.IsPlain {
		return nil, noWitness(w.Patterns.BeyondPatterns() + " among its patterns")
	}
	return &w, nil
}

func noWitness(construct string) error {
	return fmt.Errorf("the query has %s, and its answers have no proof: ask why about the triple patterns that matter", construct)
}
