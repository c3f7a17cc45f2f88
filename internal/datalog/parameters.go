package datalog

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Parameter returns a relation whose one row is the value of a parameter. Each atom needs its own.
// The row holds NULL where the value is none of the relation's type, and so joins nothing.
func Parameter(name string) *Relation { return parameterWith(value.Placeholder(name, "")) }

func parameterWith(row ...logic.Term) *Relation {
	return &Relation{Name: "given_" + row[0].Text, Arity: len(row), Rows: [][]logic.Term{row}, Restricted: true}
}

// IsParameter reports whether the relation is a Parameter, or has the keys of one.
func (r *Relation) IsParameter() bool {
	return len(r.Rows) == 1 && r.Arity > 0 && value.IsPlaceholder(r.Rows[0][0])
}

func readsParameter(a Atom) bool { return a.Relation.IsParameter() }

func (r *Rule) readsParameter() bool { return slices.ContainsFunc(r.Body, readsParameter) }

// typeParameters gives each atom of a parameter the type of the columns that it meets. Like readConstants,
// it says what the program means. No type depends on the value, and so neither does the SQL.
func typeParameters(p *Program) *Program {
	typed := inferTypes(p)
	readers := readersOf(typed.Rules)
	rules := slices.Clone(p.Rules)
	for n, r := range rules {
		if !r.readsParameter() {
			continue
		}
		rules[n] = r.withBody(slices.Clone(r.Body))
		for i, a := range r.Body {
			if !readsParameter(a) {
				continue
			}
			own := *a.Relation
			own.Types = nil
			for _, t := range a.Args {
				w := parameterWalk{readers: readers, isPassed: map[column]bool{}}
				own.Types = append(own.Types, value.Unmodified(w.typeOf(t, typed.Rules[n]).Settled()))
			}
			rules[n].Body[i].Relation = &own
		}
	}
	return p.WithRules(rules)
}

// parameterWalk follows a parameter's value through a typed program.
type parameterWalk struct {
	readers map[*Relation][]*Rule
	// isPassed marks the columns that it has reached alone, whose types therefore say nothing.
	isPassed map[column]bool
}

// typeOf returns the type that a term meets: in the positive atoms of a rule, else in its conditions and
// negated atoms, else wherever its head is read.
func (w parameterWalk) typeOf(t logic.Term, r *Rule) value.Type {
	if !t.IsVar() {
		return value.TypeOf(t)
	}
	var joined, tested, later value.Type
	for _, a := range r.Body {
		for _, i := range a.PositionsOf(t) {
			switch {
			case readsParameter(a) || w.isPassed[column{a.Relation, i}]:
			case slices.Contains(a.outputs(), t):
				joined = value.Common(joined, a.Relation.Types[i])
			default:
				tested = value.Common(tested, a.Relation.Types[i])
			}
		}
	}
	if met := cmp.Or(joined, tested); met.Kind != value.Unknown {
		return met
	}
	for _, head := range r.heads() {
		for _, i := range head.PositionsOf(t) {
			later = value.Common(later, w.typeBeyond(column{head.Relation, i}))
		}
	}
	return later
}

func (w parameterWalk) typeBeyond(c column) (met value.Type) {
	if w.isPassed[c] {
		return met
	}
	w.isPassed[c] = true
	for _, r := range w.readers[c.relation] {
		for _, a := range r.Body {
			if a.Relation == c.relation && a.Args[c.index] != Any() {
				met = value.Common(met, w.typeOf(a.Args[c.index], r))
			}
		}
	}
	return met
}

// ParameterTypes lists the types that a compiled program reads its parameters as.
func (p *Program) ParameterTypes() []value.Type {
	var types []value.Type
	for _, r := range lists.Filter(p.Relations(), (*Relation).IsParameter) {
		for _, t := range r.Types {
			if !slices.Contains(types, t) {
				types = append(types, t)
			}
		}
	}
	return types
}
