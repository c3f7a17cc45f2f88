package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// classes has the rules that find the connected components of a graph of names. The least name of each
// is its representative.
type classes struct {
	rules []*Rule
	// edge is the graph, in either direction, and linked has its names.
	edge, linked *Relation
	// renamed has each name but the representatives, and representative has it beside its own.
	renamed, representative *Relation
	constants               map[logic.Term]*Relation
}

// spreaders says which names spread, in the search for the classes.
type spreaders uint8

const (
	// allNames suits a single statement, which would repeat any test wherever it is read. The edges must be symmetric.
	allNames spreaders = iota
	// localMinima are the names with no lesser one within two steps, and so just one of those around a hub.
	localMinima
)

// newClasses has some names spread to all that they reach by way of greater ones, so the least of a class
// reaches all the others.
func newClasses(from spreaders) *classes {
	c := &classes{
		edge: &Relation{Name: "edge", Arity: 2}, linked: &Relation{Name: "linked", Arity: 1, Unrestricted: true},
		renamed: &Relation{Name: "renamed", Arity: 1}, representative: &Relation{Name: "representative", Arity: 2, Unrestricted: true},
		constants: map[logic.Term]*Relation{},
	}
	r, x, y := logic.Var("R"), logic.Var("X"), logic.Var("Y")
	neighbour, nearest := &Relation{Name: "neighbour", Arity: 2}, leastOf("nearest", 1)
	greater, reaches := &Relation{Name: "greater", Arity: 1}, &Relation{Name: "reaches", Arity: 2}
	edges := []Atom{atomOf(c.edge, x, y)}
	if from == localMinima {
		edges = append(edges, atomOf(c.edge, y, x))
	}
	for _, edge := range edges {
		c.add(atomOf(c.linked, x), edge)
		// Beside linked, the keys of one template have one type, and so one order, whatever their neighbours are.
		c.add(atomOf(neighbour, x, y), edge, atomOf(c.linked, x), atomOf(c.linked, y))
	}
	if from == localMinima {
		c.add(atomOf(nearest, x, y), atomOf(neighbour, x, y))
	}
	c.add(atomOf(greater, y), comparing(equality.Precedes(r, y), atomOf(nearest, y, r))...)
	c.add(atomOf(greater, y), comparing(equality.Precedes(r, y), atomOf(nearest, x, r), atomOf(neighbour, x, y))...)
	c.add(atomOf(reaches, r, y), comparing(equality.Precedes(r, y), atomOf(neighbour, r, y), negated(greater, r))...)
	c.add(atomOf(reaches, r, y), comparing(equality.Precedes(r, y), atomOf(reaches, r, x), atomOf(neighbour, x, y))...)
	c.add(atomOf(c.renamed, y), atomOf(reaches, r, y))
	c.add(atomOf(c.representative, y, r), atomOf(reaches, r, y), negated(c.renamed, r))
	return c
}

// leastOf returns a relation with a sample of the values in its last column, for each group of so many others.
func leastOf(name string, group int) *Relation {
	return &Relation{Name: name, Arity: group + 1, Aggregates: []Aggregate{{Column: group, Function: logic.Min, Samples: true}}}
}

func (c *classes) add(head Atom, body ...Atom) { c.rules = append(c.rules, newRule(head, body...)) }

// include makes edges of a relation's rows.
func (c *classes) include(r *Relation) {
	c.add(atomOf(c.edge, Numbered(2)...), atomOf(r, Numbered(2)...))
}

// connect adds edges that connect all that a rule links. Where it links each of some names with each of
// some others, as a functional property does, n names get n edges and not n²:
//
//	link(Y, Z) :- left(K, Y), right(K, Z).    gives    least(K, #min(Y)) :- left(K, Y).
//	                                                   edge(Y, Z) :- least(K, Y), right(K, Z).
//	                                                   edge(Y, Z) :- least(K, Y), left(K, Z), right(K, _).
//
// The last rule is left out if the names on the left are on the right too.
func (c *classes) connect(r *Rule) {
	y, z := r.Head.Args[0], r.Head.Args[1]
	add := func(head Atom, body ...Atom) { c.rules = append(c.rules, r.With(head, body...)) }
	isLeft := func(a Atom) bool { return a.IsPositive() && a.Has(y) }
	body := lists.Filter(r.Body, func(a Atom) bool { return !isDiffers(a) || !a.Has(y) || !a.Has(z) })
	left, right := lists.Filter(body, isLeft), lists.Filter(body, func(a Atom) bool { return !isLeft(a) })
	if !y.IsVar() || !z.IsVar() || occursIn(z, left) || occursIn(y, right) {
		add(r.Head.On(c.edge), r.Body...)
		return
	}
	key := slices.Clip(NeededOf(left, right, Atom{}))
	least := atomOf(leastOf("least", len(key)), append(key, y)...)
	add(least, left...)
	add(r.Head.On(c.edge), comparing(equality.Differs(y, z), append(slices.Clip(right), least)...)...)

	isRight := func(name logic.Term) Atom { return replacing(least, len(key), name) }
	if subsumes(newRule(isRight(z), right...), newRule(isRight(y), body...)) {
		return
	}
	matched := atomOf(&Relation{Name: "matched", Arity: least.Relation.Arity}, append(key, z)...)
	add(least.On(matched.Relation), append(slices.Clip(right), least)...)
	add(r.Head.On(c.edge), comparing(equality.Differs(y, z), append(left, matched)...)...)
}

// representativeOf returns a relation whose one row is the representative of a name.
func (c *classes) representativeOf(name logic.Term) *Relation {
	if c.constants[name] == nil {
		c.constants[name] = &Relation{Name: "name", Arity: 1, Restricted: true}
		c.add(atomOf(c.constants[name], name), negated(c.renamed, name))
		c.add(atomOf(c.constants[name], logic.Var("R")), atomOf(c.representative, name, logic.Var("R")))
	}
	return c.constants[name]
}
