package owlrules

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/logic"
)

// assertion translates the axiom at hand if it is about individuals.
func (t *translator) assertion() {
	switch args := t.axiom.Args; t.axiom.Op {
	case owl.Declaration:
		if args[0].Op == owl.Value {
			t.mention(args[0])
		}
	case owl.ClassAssertion:
		t.classAssertion(args[0], args[1])
	case owl.AnnotationAssertion:
		if t.names.isFact(args[0].Term, args[1].Term) {
			t.fact(t.edge(t.axiom.Expr))
		}
	case owl.PropertyAssertion:
		t.fact(t.edge(t.axiom.Expr))
	case owl.NegativePropertyAssertion:
		t.emit(clause{body: []logic.Atom{t.edge(t.axiom.Expr)}})
	case owl.SameIndividual:
		values := t.sortedValues(args)
		for _, v := range values[1:] {
			t.emit(clause{head: [][]logic.Atom{{owllogic.Apply(logic.Equality(), values[0], v)}}})
		}
	case owl.DifferentIndividuals:
		for _, arg := range args {
			t.mention(arg)
		}
		t.different(t.sortedValues(args))
	}
}

// different says that no two of some sorted names are one individual. A long list gives each name a
// number, of which an individual can have only one.
func (t *translator) different(names []logic.Term) {
	switch {
	case len(slices.Compact(slices.Clone(names))) < len(names):
		t.emit(clause{})
	case len(names) == 2:
		t.emit(clause{same: [][2]logic.Term{{names[0], names[1]}}})
	case len(names) > 2:
		numbered := owllogic.Helper("different", fmt.Sprint(names), 2)
		for i, name := range names {
			t.fact(owllogic.Apply(numbered, name, logic.Typed(strconv.Itoa(i+1), logic.XSD+"integer")))
		}
		x, y, i, j := owllogic.Var(0), owllogic.Var(1), owllogic.Var(2), owllogic.Var(3)
		t.add(&logic.Rule{
			Head: [][]logic.Atom{{owllogic.Apply(logic.Equality(), i, j)}},
			Body: []logic.Atom{owllogic.Apply(numbered, x, i), owllogic.Apply(logic.Equality(), x, y), owllogic.Apply(numbered, y, j)},
		})
	}
}

func (t *translator) fact(a logic.Atom) { t.add(&logic.Rule{Head: [][]logic.Atom{{a}}}) }

// edge returns the atom of an assertion about a property.
func (t *translator) edge(assertion *owl.Expr) logic.Atom {
	return t.role(assertion.Args[0]).Atom(t.value(assertion.Args[1]), t.value(assertion.Args[2]))
}

// classAssertion keeps the individual out of the rules: it is only ever in a fact, about a helper
// where the class is complex.
func (t *translator) classAssertion(class, individual *owl.Expr) {
	if class.Op == owl.Class && class.Term.Text != owl.Thing && class.Term.Text != owl.Nothing {
		t.fact(owllogic.Apply(classOf(class), t.value(individual)))
		return
	}
	t.mention(individual)
	conjuncts := []*concept{t.operand(class, asWritten)}
	if conjuncts[0].kind == and {
		conjuncts = conjuncts[0].args
	}
	for _, c := range conjuncts {
		if c.kind == member {
			t.fact(owllogic.Apply(c.predicate, t.value(individual)))
		} else {
			t.fact(owllogic.Apply(t.implying(c), t.value(individual)))
		}
	}
}

// mention notes an individual that may be in no rule, and is an owl:Thing all the same.
func (t *translator) mention(individual *owl.Expr) {
	fact := &logic.Rule{Head: [][]logic.Atom{{owllogic.Apply(logic.Top(), t.value(individual))}}, Position: t.position()}
	t.things = append(t.things, fact)
}

// addThings adds the facts that mention noted, for the individuals that are in no rule.
func (t *translator) addThings() {
	if t.things == nil {
		return
	}
	inRule := map[logic.Term]bool{}
	for _, r := range t.theory.Rules {
		if len(r.Body) == 0 && len(r.Head) == 1 && r.Head[0][0].Predicate.Helper && !r.Merges {
			continue // a helper's arguments are not taken for individuals
		}
		for _, a := range append(slices.Concat(r.Head...), r.Body...) {
			for _, term := range a.Args {
				if !term.IsVar() {
					inRule[term] = true
				}
			}
		}
	}
	for _, fact := range t.things {
		if individual := fact.Head[0][0].Args[0]; !inRule[individual] {
			inRule[individual] = true
			t.theory.Rules = append(t.theory.Rules, fact)
		}
	}
}

func (t *translator) sortedValues(leaves []*owl.Expr) []logic.Term {
	var values []logic.Term
	for _, leaf := range leaves {
		values = append(values, t.value(leaf))
	}
	slices.SortFunc(values, func(a, b logic.Term) int { return cmp.Compare(a.String(), b.String()) })
	return values
}
