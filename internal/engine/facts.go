package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Fact is an entailed fact, and the RDF graph that a mapping puts it in.
type Fact struct {
	logic.Atom
	Graph logic.Term
}

// Facts calls yield with every entailed fact, until that returns false.
func (e *Engine) Facts(ctx context.Context, yield func(Fact) bool) error {
	return e.facts(ctx, nil, yield)
}

// Quads is Facts with a fact once for each graph that a mapping states it in.
func (e *Engine) Quads(ctx context.Context, yield func(Fact) bool) error {
	return e.facts(ctx, []logic.Predicate{binding.Stated(1), binding.Stated(2)}, yield)
}

// facts lists first the rows of the stated predicates, which are facts with their graphs.
func (e *Engine) facts(ctx context.Context, stated []logic.Predicate, yield func(Fact) bool) error {
	known, err := e.wanted(e.binding.Listed())
	if err != nil {
		return err
	}
	slices.SortFunc(known, func(a, b logic.Predicate) int { return cmp.Or(cmp.Compare(a.Name, b.Name), a.Arity-b.Arity) })
	l := &listing{wantsAll: e.options.Only == nil, isKnown: lists.Set(known), inGraphs: map[string]bool{}}
	// A mapping that takes predicates from a column may give some that no rule mentions.
	var open []logic.Predicate
	if l.wantsAll {
		for _, arity := range e.binding.OpenArities() {
			open = append(open, binding.Open(arity))
		}
		if e.binding.StatesTop {
			known = append(known, logic.Top())
		}
	}
	c, err := e.computation(ctx, task{use: forFacts, goals: slices.Concat(stated, known, open)}, Query{})
	if err != nil {
		return err
	}
	v, err := e.consistent(ctx, c, Query{})
	if err != nil {
		return err
	}
	defer v.session.Close()

	groups := []struct {
		predicates map[logic.Predicate]bool
		factOf     func(logic.Atom) (Fact, bool)
	}{{lists.Set(stated), l.stated}, {lists.Set(known), l.known}, {lists.Set(open), l.open}}
	for _, group := range groups {
		isInGroup := func(o datalog.Output) bool { return group.predicates[o.Predicate] }
		for r, err := range v.rows(ctx, isInGroup, plan.Order{Sorted: true}) {
			if err != nil {
				return err
			}
			f, isListed := group.factOf(logic.Atom{Predicate: r.output.Predicate, Args: r.arguments(e.constants)})
			if isListed && !yield(f) {
				return nil
			}
		}
	}
	return nil
}

// listing turns rows into facts. Each method also reports whether the fact is to be listed.
type listing struct {
	wantsAll bool
	isKnown  map[logic.Predicate]bool
	// inGraphs has the facts that have been listed with their graphs.
	inGraphs map[string]bool
}

// stated reads a graph, a predicate, and its arguments.
func (l *listing) stated(a logic.Atom) (Fact, bool) {
	f := Fact{Atom: atomOf(a.Args[1:])}
	if isTyping(f.Atom) {
		f.Atom = logic.Atom{Predicate: logic.Predicate{Name: f.Args[1].Text, Arity: 1}, Args: f.Args[:1]}
	}
	if !l.wantsAll && !l.isKnown[f.Predicate] {
		return Fact{}, false
	}
	l.inGraphs[f.String()] = true
	if graph := a.Args[0]; graph != binding.DefaultGraph() {
		f.Graph = graph
	}
	return f, true
}

func (l *listing) known(a logic.Atom) (Fact, bool) {
	wasListed := len(l.inGraphs) > 0 && l.inGraphs[a.String()]
	return Fact{Atom: a}, !wasListed
}

// open reads a predicate and its arguments. It leaves out the facts that also come another way.
func (l *listing) open(a logic.Atom) (Fact, bool) {
	a = atomOf(a.Args)
	if isTyping(a) || l.isKnown[a.Predicate] {
		return Fact{}, false
	}
	return l.known(a)
}

// atomOf takes the first term as the predicate of the others.
func atomOf(terms []logic.Term) logic.Atom {
	return logic.Atom{Predicate: logic.Predicate{Name: terms[0].Text, Arity: len(terms) - 1}, Args: terms[1:]}
}

// isTyping reports whether rdf:type came from a column. The fact is then one of a class.
func isTyping(a logic.Atom) bool {
	return a.Predicate == logic.Predicate{Name: rdf.Type, Arity: 2} && a.Args[1].Kind == logic.IRI
}
