package sparql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// pathPattern is a path between two terms in a graph. Each pair that it connects counts once.
type pathPattern struct {
	graph activeGraph
	from  logic.Term
	path  syntax.Path
	to    logic.Term
}

// outline returns the atom of a triple pattern with the same terms.
func (p pathPattern) outline() logic.Atom { return p.graph.atom(p.from, logic.Name("path"), p.to) }

// pathRules writes paths as Datalog. Each single step is a pattern, and all else lies above those, so a path
// passes only through named individuals. Magic sets then walk a closure from whichever end is bound.
type pathRules struct {
	*splitter
	graph activeGraph
	// carried is the variable of the graph, if it has one. It is the last argument of each predicate.
	carried []logic.Term
	negated bool
	// links are those that have been met.
	links []syntax.Link
}

// pairs makes an atom of a relation between the two ends of a path.
type pairs func(from, to logic.Term) logic.Atom

// These stand for the start, the middle and the end of a path, and for a property. No query can spell them.
var start, middle, end, property = logic.Var("From'"), logic.Var("Via'"), logic.Var("To'"), logic.Var("By'")

// follow returns an atom that holds where the path does, among the solutions of the triple patterns beside it.
func (s *splitter) follow(p pathPattern, beside []logic.Atom, d demand) logic.Atom {
	r := &pathRules{splitter: s, graph: p.graph, negated: d.negated}
	if name, ok := p.graph.variable(); ok {
		r.carried = []logic.Term{logic.Var(name)}
	}
	steps := r.steps(p.path)
	if !mayBeEmpty(p.path) {
		return steps(p.from, p.to)
	}
	all := r.relation("path")
	s.derive(all(start, end), steps(start, end))
	switch constant := slices.IndexFunc([]logic.Term{p.from, p.to}, func(t logic.Term) bool { return !t.IsVar() }); {
	case constant < 0:
		s.derive(all(start, start), r.nodes(p, beside))
	default:
		t := []logic.Term{p.from, p.to}[constant]
		s.derive(all(t, t), r.graphs()...)
	}
	return all(p.from, p.to)
}

// mayBeEmpty reports whether a path can have no step, and so leads from each node to itself.
func mayBeEmpty(path syntax.Path) bool {
	switch p := path.(type) {
	case syntax.Inverse:
		return mayBeEmpty(p.Path)
	case syntax.Sequence:
		return !slices.ContainsFunc(p, func(part syntax.Path) bool { return !mayBeEmpty(part) })
	case syntax.Alternative:
		return slices.ContainsFunc(p, mayBeEmpty)
	case syntax.Repeat:
		return p.Zero || mayBeEmpty(p.Path)
	}
	return false
}

func (r *pathRules) relation(stem string) pairs {
	p := r.fresh(stem, slices.Concat([]logic.Term{start, end}, r.carried)...).Predicate
	return func(from, to logic.Term) logic.Atom {
		return atom(p, slices.Concat([]logic.Term{from, to}, r.carried)...)
	}
}

func (r *pathRules) ask(head logic.Atom, body ...logic.Atom) {
	r.splitter.ask(head, body, demand{negated: r.negated})
}

// steps returns the pairs that a path connects in one step or more.
func (r *pathRules) steps(path syntax.Path) pairs {
	switch p := path.(type) {
	case syntax.Link:
		r.links = append(r.links, p)
		step := r.relation("step")
		r.ask(step(start, end), r.graph.atom(start, logic.Name(string(p)), end))
		return step
	case syntax.Negated:
		step, body := r.relation("step"), []logic.Atom{r.graph.atom(start, property, end)}
		for _, iri := range p {
			body = append(body, Differs(property, logic.Name(iri)))
		}
		r.ask(step(start, end), body...)
		return step
	case syntax.Inverse:
		forward := r.steps(p.Path)
		return func(from, to logic.Term) logic.Atom { return forward(to, from) }
	case syntax.Alternative:
		either := r.relation("either")
		for _, choice := range p {
			r.derive(either(start, end), r.steps(choice)(start, end))
		}
		return either
	case syntax.Sequence:
		return r.sequence(p)
	}
	repeat := path.(syntax.Repeat)
	if !repeat.Many {
		return r.steps(repeat.Path)
	}
	return r.closure(r.steps(repeat.Path))
}

func (r *pathRules) sequence(parts syntax.Sequence) pairs {
	last := len(parts) - 1
	if last == 0 {
		return r.steps(parts[0])
	}
	first, second, both := r.sequence(parts[:last]), r.steps(parts[last]), r.relation("sequence")
	r.derive(both(start, end), first(start, middle), second(middle, end))
	if mayBeEmpty(parts[:last]) {
		r.derive(both(start, end), second(start, end))
	}
	if mayBeEmpty(parts[last]) {
		r.derive(both(start, end), first(start, end))
	}
	return both
}

func (r *pathRules) closure(step pairs) pairs {
	if step(start, end).Args[0] == end { // the passes know a closure only if its step is not inverted
		backward := r.closure(func(from, to logic.Term) logic.Atom { return step(to, from) })
		return func(from, to logic.Term) logic.Atom { return backward(to, from) }
	}
	closure := r.relation("closure")
	r.derive(closure(start, end), step(start, end))
	r.derive(closure(start, end), closure(start, middle), step(middle, end))
	return closure
}

// graphs returns the atoms that bind the variable of the graph.
func (r *pathRules) graphs() []logic.Atom {
	if r.carried == nil {
		return nil
	}
	graph := r.fresh("graph", r.carried...)
	r.ask(graph, atom(GraphName(), r.carried...))
	return []logic.Atom{graph}
}

// nodes returns an atom that holds of the subjects and objects of the graph, as far as the ends of the path
// can be those. If a triple pattern has one of the ends, its matches are enough.
func (r *pathRules) nodes(p pathPattern, beside []logic.Atom) logic.Atom {
	node := r.fresh("node", append([]logic.Term{start}, r.carried...)...)
	for _, a := range beside {
		for _, t := range endsOf(a) {
			if r.graph.holds(a) && (t == p.from || t == p.to) {
				r.ask(atom(node.Predicate, append([]logic.Term{t}, r.carried...)...), a)
				return node
			}
		}
	}
	properties := []logic.Term{property}
	for _, link := range r.links { // a variable leaves out the ontology's own properties
		if owlrdf.IsReserved(string(link)) {
			properties = append(properties, logic.Name(string(link)))
		}
	}
	for _, by := range properties {
		r.ask(node, r.graph.atom(start, by, end))
		r.ask(node, r.graph.atom(end, by, start))
	}
	return node
}
