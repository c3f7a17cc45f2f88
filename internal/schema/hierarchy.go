package schema

import (
	"context"
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// hierarchy is what the rules entail of their classes and properties, whatever the tables hold.
type hierarchy struct {
	classes, properties []logic.Term
	// Each of these is reflexive, or has owl:Thing, where that is entailed.
	superclasses, superproperties, domains, ranges map[logic.Term][]logic.Term
	// reversed has for each property those that hold of its pairs in the other order.
	reversed map[logic.Term][]logic.Term
	gaps     []logic.Gap
}

// No rule mentions these two individuals, so what follows of them follows of any.
var first, second = logic.Name(logic.HelperNamespace + "first"), logic.Name(logic.HelperNamespace + "second")

var (
	thing   = logic.Name(owl.Thing)
	nothing = logic.Name(owl.Nothing)
)

// classify supposes each class of one individual, and each property of two. The saturated rules entail the
// same facts of those as the given ones do, so C is a subclass of D exactly if D(first) follows from C(first).
func classify(ctx context.Context, saturate Saturation, more *logic.Theory, predicates []logic.Predicate) (*hierarchy, error) {
	h := &hierarchy{
		classes: append(namesOf(predicates, 1), thing, nothing), properties: namesOf(predicates, 2),
		superclasses: map[logic.Term][]logic.Term{}, superproperties: map[logic.Term][]logic.Term{},
		domains: map[logic.Term][]logic.Term{}, ranges: map[logic.Term][]logic.Term{}, reversed: map[logic.Term][]logic.Term{},
	}
	h.superclasses[nothing] = h.classes
	suppositions := []logic.Atom{{Predicate: logic.Top(), Args: []logic.Term{first}}}
	for _, args := range [][]logic.Term{{first}, {first, second}} {
		for _, name := range namesOf(predicates, len(args)) {
			suppositions = append(suppositions, logic.Atom{Predicate: logic.Predicate{Name: name.Text, Arity: len(args)}, Args: args})
		}
	}
	datalog, gaps, err := saturate(ctx, more, append(slices.Clip(predicates), logic.Top()))
	if err != nil {
		return nil, err
	}
	rules := withoutTests(datalog)
	own, err := proof.Suppose(ctx, rules.relevant(), suppositions, func(supposed logic.Atom, found proof.Consequences) {
		rules.notice(found.Facts)
		h.add(supposed, found)
	})
	if errors.Is(err, proof.ErrTooLarge) {
		return nil, errors.New("the hierarchy depends on too many facts of the rule files: put those into tables")
	} else if err != nil {
		return nil, err
	}
	rules.noticeOwn(own)
	h.gaps = slices.Concat(gaps, rules.gaps())
	return h, nil
}

// add records what follows from a class or a property. One that can have no member is below everything.
func (h *hierarchy) add(supposed logic.Atom, found proof.Consequences) {
	name, isClass := logic.Name(supposed.Predicate.Name), len(supposed.Args) == 1
	if found.IsInconsistent && isClass {
		h.superclasses[name] = h.classes
		return
	}
	if found.IsInconsistent {
		h.superproperties[name], h.reversed[name], h.domains[name], h.ranges[name] = h.properties, h.properties, h.classes, h.classes
		return
	}
	of := func(args ...logic.Term) []logic.Term {
		var predicates []logic.Predicate
		for _, fact := range found.Facts {
			if !fact.Predicate.Helper && slices.Equal(fact.Args, args) {
				predicates = append(predicates, fact.Predicate)
			}
		}
		return namesOf(predicates, len(args))
	}
	if isClass {
		h.superclasses[name] = of(first)
		return
	}
	h.superproperties[name], h.reversed[name] = of(first, second), of(second, first)
	h.domains[name], h.ranges[name] = of(first), of(second)
}

// relation says how to read the triples of a predicate off the hierarchy.
type relation struct {
	subjects func(*hierarchy) []logic.Term
	objects  func(*hierarchy, logic.Term) []logic.Term
	// inheritsFrom, if set, returns those whose stated objects are a subject's too: a restriction, or a datatype.
	inheritsFrom func(*hierarchy, logic.Term) []logic.Term
}

var relations = func() map[string]relation {
	type lookUp = func(*hierarchy, logic.Term) []logic.Term
	classes := func(h *hierarchy) []logic.Term { return h.classes }
	properties := func(h *hierarchy) []logic.Term { return h.properties }
	superclasses := func(h *hierarchy, t logic.Term) []logic.Term { return h.superclasses[t] }
	superproperties := func(h *hierarchy, t logic.Term) []logic.Term { return h.superproperties[t] }
	reversed := func(h *hierarchy, t logic.Term) []logic.Term { return h.reversed[t] }
	domains := func(h *hierarchy, t logic.Term) []logic.Term { return h.domains[t] }
	ranges := func(h *hierarchy, t logic.Term) []logic.Term { return h.ranges[t] }
	mutual := func(above lookUp) lookUp {
		return func(h *hierarchy, t logic.Term) []logic.Term {
			return slices.DeleteFunc(slices.Clone(above(h, t)), func(other logic.Term) bool { return !slices.Contains(above(h, other), t) })
		}
	}
	return map[string]relation{
		rdf.RDFS + "subClassOf":        {classes, superclasses, superclasses},
		rdf.OWL + "equivalentClass":    {classes, mutual(superclasses), mutual(superclasses)},
		rdf.RDFS + "subPropertyOf":     {properties, superproperties, superproperties},
		rdf.OWL + "equivalentProperty": {properties, mutual(superproperties), nil},
		rdf.OWL + "inverseOf":          {properties, mutual(reversed), nil},
		rdf.RDFS + "domain":            {properties, domains, superproperties},
		rdf.RDFS + "range":             {properties, ranges, superproperties},
	}
}()
