package sparql

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// maxCases bounds the copies that are made of one pattern.
const maxCases = 100

// choices lists, for some variables, the only IRIs that they can be. Written into a pattern, such an
// IRI finds its rows by their key, where a comparison above the pattern would build every IRI first.
// A map that has been handed on is not changed.
type choices map[string][]logic.Term

// and returns choices that hold where both do.
func (c choices) and(other choices) choices {
	if len(other) == 0 {
		return c
	}
	both := maps.Clone(other)
	for name, iris := range c {
		if known, ok := both[name]; !ok || len(iris) < len(known) {
			both[name] = iris
		}
	}
	return both
}

func (c choices) within(names set) choices {
	kept := maps.Clone(c)
	maps.DeleteFunc(kept, func(name string, _ []logic.Term) bool { return !names[name] })
	return kept
}

// oneOfThese returns the choice of a variable among terms. There is none unless all are absolute
// IRIs, which alone are equal only where they are spelled alike.
func oneOfThese(name string, terms []logic.Term) choices {
	if len(terms) == 0 || len(terms) > maxCases ||
		slices.ContainsFunc(terms, func(t logic.Term) bool { return t.Kind != logic.IRI || !rdf.IsAbsolute(t.Text) }) {
		return nil
	}
	return choices{name: terms}
}

// required returns the choices that hold wherever all the conditions are true.
func required(conditions []*syntax.Expr) (all choices) {
	for _, e := range conditions {
		if e.Op == "&&" {
			all = all.and(required(e.Args))
		} else {
			all = all.and(oneOfThese(candidates(e)))
		}
	}
	return all
}

// candidates returns a variable and terms, if the condition says just that it is one of them.
func candidates(e *syntax.Expr) (name string, terms []logic.Term) {
	switch e.Op {
	case "=", "SAMETERM", "IN":
		args := e.Args
		if _, isVar := args[0].Var(); !isVar && e.Op != "IN" {
			args = []*syntax.Expr{args[1], args[0]}
		}
		if name, isVar := args[0].Var(); isVar {
			for _, arg := range args[1:] {
				terms = append(terms, arg.Term)
			}
			return name, terms
		}
	case "||":
		for i, arg := range e.Args {
			own, more := candidates(arg)
			if more == nil || i > 0 && own != name {
				return "", nil
			}
			name, terms = own, append(terms, more...)
		}
	}
	return name, terms
}

// cases returns a copy of the pattern for each way to choose. It leaves a variable open if its
// choices would make too many.
func (c choices) cases(pattern *logic.Query) []*logic.Query {
	cases := []*logic.Query{pattern}
	names := variablesIn(pattern.Branches[0]...)
	slices.SortStableFunc(names, func(a, b string) int { return len(c[a]) - len(c[b]) })
	for _, name := range names {
		if len(c[name]) == 0 || len(cases)*len(c[name]) > maxCases {
			continue
		}
		var narrower []*logic.Query
		for _, q := range cases {
			for _, iri := range c[name] {
				narrower = append(narrower, substituted(q, logic.Var(name), iri))
			}
		}
		cases = narrower
	}
	return cases
}

func substituted(q *logic.Query, variable, iri logic.Term) *logic.Query {
	answer := atoms.Substitute([]logic.Atom{{Args: q.Answer}}, variable, iri)[0].Args
	body := atoms.Substitute(q.Branches[0], variable, iri)
	for i, a := range body {
		switch a.Predicate {
		case Triple():
			body[i] = AtomOf(a.Args[0], a.Args[1], a.Args[2])
		case TypeOf():
			body[i] = AtomOf(a.Args[0], logic.Name(rdf.Type), a.Args[1])
		}
	}
	return &logic.Query{Answer: answer, Branches: [][]logic.Atom{body}, Position: q.Position}
}
