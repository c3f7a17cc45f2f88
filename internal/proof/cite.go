package proof

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// place cites a rule without its text.
func place(r *logic.Rule) citation {
	return citation{Label: r.Label, File: r.Position.File, Line: r.Position.Line}
}

func cite(r *logic.Rule) citation {
	c := place(r)
	c.Written = r.Text
	switch {
	case !hasHelper(r):
		c.Text = ruleText(r)
	case isBranch(r):
		c.Written = "the query"
	}
	return c
}

func hasHelper(r *logic.Rule) bool {
	return slices.ContainsFunc(slices.Concat(r.Body, slices.Concat(r.Head...)), func(a logic.Atom) bool {
		return a.Predicate.Helper && !isUsers(a) && !isTest(a) && !isGiven(a) && !isParameter(a)
	})
}

// substitution lists the values of the body's variables: all, and those that the rule's author named.
func (s *step) substitution() (all, named []binding) {
	if hasHelper(s.rule) {
		return nil, nil
	}
	for _, variable := range variables(s.rule.Body, nil) {
		value := termText(s.values[variable])
		all = append(all, binding{variable.String(), value})
		if !s.rule.IsAxiom() && !slices.Contains(s.rule.Anonymous, variable) {
			named = append(named, binding{written(s.rule, variable), value})
		}
	}
	return all, named
}

// written spells a term of a rule as its author did.
func written(r *logic.Rule, t logic.Term) string {
	switch {
	case slices.Contains(r.Anonymous, t):
		return "_"
	case t.IsVar() && strings.Contains(r.Text, "?"+t.Text) && t.String() != t.Text: // ChaseBench's ?name
		return "?" + t.Text
	}
	return t.String()
}
