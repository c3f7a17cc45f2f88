package sparql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

const (
	// maxNodes bounds the algebra of a query, which can double with each UNION that is multiplied out.
	maxNodes = 2000
	// maxEffort bounds the variables looked at while joins are pushed down, which is cubic at worst.
	maxEffort = 1_000_000
)

// translator turns groups into algebra whose basic patterns are as large as they can be. A variable
// can match an unnamed individual only if it stays inside one basic pattern.
type translator struct {
	// named holds the variables that must match named individuals wherever they stand.
	named    set
	effort   int
	tooLarge bool
}

// group follows section 18.2.2.6 of SPARQL 1.1.
func (t *translator) group(g *syntax.Group) node {
	n := t.elements(g.Elements)
	if len(g.Filters) == 0 {
		return n
	}
	return newModified(n, modifier{conditions: g.Filters, reads: variablesOf(g.Filters...)})
}

func (t *translator) elements(elements []syntax.Element) node {
	var operands []node
	for _, element := range elements {
		switch e := element.(type) {
		case syntax.Triple:
			operands = append(operands, newBasic([]logic.Atom{atomOf(e)}))
		case *syntax.Group:
			operands = append(operands, t.group(e))
		case syntax.Values:
			operands = append(operands, newTable(e))
		case syntax.Union:
			branches := make([]node, len(e))
			for i, branch := range e {
				branches[i] = t.group(branch)
			}
			operands = append(operands, newUnion(branches))
		case syntax.Optional:
			filters := e.Group.Filters
			m := modifier{optional: t.elements(e.Group.Elements), conditions: filters, reads: variablesOf(filters...)}
			operands = []node{newModified(t.join(operands), m)}
		case syntax.Bind:
			operands = []node{newModified(t.join(operands), modifier{bind: &e, reads: variablesOf(e.Expr)})}
		}
	}
	return t.join(operands)
}

// join returns the join of the operands, pushed as far down as is right and useful.
func (t *translator) join(operands []node) node {
	operands = gather(operands)
	if len(operands) == 1 {
		return operands[0]
	}
	whole := newJoin(operands)
	if t.effort += len(whole.possible) + len(operands); t.effort > maxEffort {
		t.tooLarge = true
	}
	if t.tooLarge {
		return whole
	}
	shared := whole.shared()
	for i, operand := range operands {
		if m, ok := operand.(*modified); ok && commutes(m, whole, shared) {
			return newModified(t.join(replaced(operands, i, m.inner)), m.modifier)
		}
	}
	for i, operand := range operands {
		if u, ok := operand.(*union); ok && t.hidesAny(u.possible.within(shared)) {
			return t.distribute(u, operands, i)
		}
	}
	return whole
}

func (t *translator) hidesAny(names set) bool { return len(names.within(t.named)) < len(names) }

// distribute rewrites A ⋈ (B ∪ C) as (A ⋈ B) ∪ (A ⋈ C).
func (t *translator) distribute(u *union, operands []node, at int) node {
	var branches []node
	size := 0
	for _, branch := range u.branches {
		joined := t.join(replaced(operands, at, branch))
		branches = append(branches, joined)
		if size += joined.summary().size; size > maxNodes || t.tooLarge {
			t.tooLarge = true
			return newBasic(nil)
		}
	}
	return newUnion(branches)
}

// commutes reports whether m can as well be applied after the join of which it is an operand. That
// is so if the other operands bind nothing that the modifier touches and could find unbound.
func commutes(m *modified, whole *join, shared set) bool {
	binds := m.binds()
	for name := range whole.possible {
		elsewhere := shared[name] || !m.possible[name]
		if elsewhere && !m.certain[name] && (m.reads[name] || binds[name]) {
			return false
		}
	}
	return true
}

func replaced(operands []node, at int, n node) []node {
	operands = slices.Clone(operands)
	operands[at] = n
	return operands
}

// gather flattens the joins among operands, and merges their basic patterns into one.
func gather(operands []node) []node {
	var atoms []logic.Atom
	var others []node
	var add func([]node)
	add = func(operands []node) {
		for _, operand := range operands {
			switch n := operand.(type) {
			case *join:
				add(n.operands)
			case *basic:
				atoms = append(atoms, n.atoms...)
			default:
				others = append(others, n)
			}
		}
	}
	add(operands)
	if len(atoms) == 0 && len(others) > 0 {
		return others
	}
	return append([]node{newBasic(atoms)}, others...)
}

func atomOf(t syntax.Triple) logic.Atom {
	subject, object := asVariable(t.Subject), asVariable(t.Object)
	switch {
	case t.Predicate.IsVar():
		return logic.Atom{Predicate: Triple(), Args: []logic.Term{subject, t.Predicate, object}}
	case t.Predicate.Text != rdf.Type:
		return logic.Atom{Predicate: logic.Predicate{Name: t.Predicate.Text, Arity: 2}, Args: []logic.Term{subject, object}}
	case object.Kind == logic.IRI:
		return logic.Atom{Predicate: logic.Predicate{Name: object.Text, Arity: 1}, Args: []logic.Term{subject}}
	}
	return logic.Atom{Predicate: TypeOf(), Args: []logic.Term{subject, object}}
}

// blankPrefix starts the variable of a blank node. No query can spell such a name.
const blankPrefix = "_:"

func asVariable(t logic.Term) logic.Term {
	if t.Kind == logic.Blank {
		return logic.Var(blankPrefix + t.Text)
	}
	return t
}
