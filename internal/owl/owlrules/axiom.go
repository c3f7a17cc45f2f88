package owlrules

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/logic"
)

// hierarchy translates the axiom at hand if it says which properties imply which.
func (t *translator) hierarchy() {
	switch args := t.axiom.Args; t.axiom.Op {
	case owl.SubPropertyOf:
		if args[0].Op == owl.Chain {
			t.include(t.role(args[1]), t.roles(args[0].Args)...)
		} else {
			t.include(t.role(args[1]), t.role(args[0]))
		}
	case owl.EquivalentProperties:
		roles := t.roles(args)
		slices.SortFunc(roles, owllogic.Role.Compare)
		for _, r := range roles[1:] {
			t.include(r, roles[0])
			t.include(roles[0], r)
		}
	case owl.InverseProperties:
		r, s := t.role(args[0]), t.role(args[1]).Inverse()
		t.include(r, s)
		t.include(s, r)
	case owl.Symmetric:
		t.include(t.role(args[0]).Inverse(), t.role(args[0]))
	case owl.Transitive:
		r := t.role(args[0])
		t.include(r, r, r)
	}
}

// include says that r leads wherever the path does.
func (t *translator) include(r owllogic.Role, path ...owllogic.Role) {
	c := clause{named: len(path) > 1}
	for i, step := range path {
		c.body = append(c.body, step.Atom(owllogic.Var(i), owllogic.Var(i+1)))
	}
	c.head = [][]logic.Atom{{r.Atom(owllogic.Var(0), owllogic.Var(len(path)))}}
	t.emit(c)
}

// translate translates the axiom at hand, unless hierarchy does.
func (t *translator) translate() {
	switch args := t.axiom.Args; t.axiom.Op {
	case owl.SubClassOf:
		t.subClass(args[0], args[1])
	case owl.EquivalentClasses:
		t.equivalent(args)
	case owl.DisjointClasses:
		t.disjoint(args)
	case owl.DisjointUnion:
		t.equivalent([]*owl.Expr{args[0], owl.New(owl.UnionOf, args[1:]...)})
		t.disjoint(args[1:])
	case owl.Domain:
		t.subClass(owl.New(owl.SomeValuesFrom, args[0], thing), args[1])
	case owl.Range:
		t.subClass(thing, owl.New(owl.AllValuesFrom, args...))
	case owl.Functional:
		t.functional(t.role(args[0]))
	case owl.InverseFunctional:
		t.functional(t.role(args[0]).Inverse())
	case owl.Reflexive, owl.Irreflexive:
		t.everywhere(t.concept(owl.New(owl.HasSelf, args[0]), t.axiom.Op == owl.Reflexive))
	case owl.Asymmetric:
		t.disjointRoles([]owllogic.Role{t.role(args[0]), t.role(args[0]).Inverse()})
	case owl.DisjointProperties:
		t.disjointRoles(t.roles(args))
	case owl.HasKey:
		t.key(args[0], t.roles(args[1:]))
	case owl.Rule:
		t.rule(args[0].Args, args[1].Args)
	default:
		t.assertion()
	}
}

func (t *translator) subClass(sub, super *owl.Expr) {
	t.everywhere(t.concept(sub, negated), t.concept(super, asWritten))
}

// equivalent relates each class to the least of them, which is a named one if there is any.
func (t *translator) equivalent(classes []*owl.Expr) {
	hub := classes[0]
	for _, c := range classes {
		if c.Op == owl.Class && (hub.Op != owl.Class || c.Term.Text < hub.Term.Text) {
			hub = c
		}
	}
	for _, c := range classes {
		if c != hub {
			t.everywhere(t.operand(hub, negated), t.concept(c, asWritten))
			t.everywhere(t.concept(c, negated), t.operand(hub, asWritten))
		}
	}
}

func (t *translator) disjoint(classes []*owl.Expr) {
	var outside []*concept
	for _, c := range classes {
		outside = append(outside, t.operand(c, negated))
	}
	slices.SortFunc(outside, compare)
	t.atMostOneFails(outside)
}

// atMostOneFails says that nothing is outside two of the concepts. A constraint for each pair reads
// best, but a long list is halved instead, which takes n log n rules rather than n².
func (t *translator) atMostOneFails(concepts []*concept) {
	const pairwise = 16
	if len(concepts) > pairwise {
		left, right := concepts[:len(concepts)/2], concepts[len(concepts)/2:]
		t.everywhere(junction(and, left...), junction(and, right...))
		t.atMostOneFails(left)
		t.atMostOneFails(right)
		return
	}
	for i, a := range concepts {
		for _, b := range concepts[i+1:] {
			t.everywhere(a, b)
		}
	}
}

func (t *translator) disjointRoles(roles []owllogic.Role) {
	if len(roles) > limits.Atoms {
		t.exceeds("properties")
		return
	}
	slices.SortFunc(roles, owllogic.Role.Compare)
	x, y := t.fresh(), t.fresh()
	for i, r := range roles {
		for _, s := range roles[i+1:] {
			t.emit(clause{body: []logic.Atom{r.Atom(x, y), s.Atom(x, y)}})
		}
	}
}

func (t *translator) functional(r owllogic.Role) {
	t.everywhere(sealed(concept{kind: atMost, count: 1, role: r, args: []*concept{truth(false)}}))
}

// key keeps to named individuals, as OWL's keys do, since a condition holds of no other.
func (t *translator) key(class *owl.Expr, roles []owllogic.Role) {
	x, y := t.fresh(), t.fresh()
	c := clause{
		body: []logic.Atom{owllogic.Apply(logic.Top(), x), owllogic.Apply(logic.Top(), y), equality.Differs(x, y)},
		head: [][]logic.Atom{{owllogic.Apply(logic.Equality(), x, y)}},
	}
	slices.SortFunc(roles, owllogic.Role.Compare)
	for _, r := range roles {
		shared := t.fresh()
		c.body = append(c.body, r.Atom(x, shared), r.Atom(y, shared))
	}
	outside := t.operand(class, negated)
	t.require(c, goal{outside, x}, goal{outside, y})
}
