package owlrdf

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

func (r *reader) rule(node logic.Term) (*owl.Expr, error) {
	return apply(owl.Rule,
		compound(owl.Atoms, r.only(node, r.listOf(r.atom), swrl+"body")),
		compound(owl.Atoms, r.only(node, r.listOf(r.atom), swrl+"head")))
}

func (r *reader) atom(node logic.Term) parsed {
	first, second := r.only(node, r.argument, swrl+"argument1"), r.only(node, r.argument, swrl+"argument2")
	for _, class := range r.graph.Objects(node, rdf.Type) {
		switch strings.TrimPrefix(class.Text, swrl) {
		case "ClassAtom":
			return compound(owl.ClassAssertion, r.only(node, r.class, swrl+"classPredicate"), first)
		case "DataRangeAtom":
			return compound(owl.ClassAssertion, r.only(node, r.class, swrl+"dataRange"), first)
		case "IndividualPropertyAtom", "DatavaluedPropertyAtom":
			return compound(owl.PropertyAssertion, r.only(node, r.property, swrl+"propertyPredicate"), first, second)
		case "SameIndividualAtom":
			return compound(owl.SameIndividual, first, second)
		case "DifferentIndividualsAtom":
			return compound(owl.DifferentIndividuals, first, second)
		case "BuiltinAtom":
			return compound(owl.BuiltIn, r.only(node, r.value, swrl+"builtin"), r.only(node, r.listOf(r.argument), swrl+"arguments"))
		}
	}
	return failed("a SWRL rule has an atom of no known type")
}

func (r *reader) argument(node logic.Term) parsed {
	if r.kinds.has(node, variable) {
		node = logic.Var(node.Text)
	}
	return r.value(node)
}
