package question

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/strata"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// graphs has a copy of each predicate that is asked about within some graphs. It holds what a mapping states
// there, and what a copy of the rules derives from just that.
type graphs struct {
	// apart is set for named graphs, each of which has facts of its own: a copy's last argument says whose.
	// Otherwise they are merged, as by FROM.
	apart bool
	// names lists the graphs. It has the one variable graphVariable where they are all the named ones.
	names []logic.Term
	// wanted lists the predicates that have a copy.
	wanted   []logic.Predicate
	isWanted map[logic.Predicate]bool
}

// graphVariable is one that no rule or query can spell.
var graphVariable = logic.Var("in graph")

// withinGraphs rewrites the atoms of GRAPH and FROM in a question's rules, and adds what they then need.
func (r *Reader) withinGraphs(q *Question) error {
	named, merged := &graphs{apart: true, names: []logic.Term{graphVariable}}, &graphs{}
	if dataset := q.Query.Dataset; dataset != nil {
		named.names, merged.names = iris(dataset.Named), iris(dataset.Default)
	}
	for _, rule := range q.Rules {
		rule.Body = slices.Clone(rule.Body)
		for i, a := range rule.Body {
			within, graph := merged, logic.Term{}
			switch a.Predicate {
			case sparql.GraphName():
				rule.Body[i] = named.atom(logic.Atom{Predicate: hasTriples}, a.Args[0])
				continue
			case sparql.Quad():
				within, graph = named, a.Args[3]
			case sparql.Merged():
			default:
				continue
			}
			var err error
			a = sparql.AtomOf(a.Args[0], a.Args[1], a.Args[2])
			if a.Predicate, err = r.resolve(a.Predicate); err != nil {
				return err
			}
			rule.Body[i] = within.atom(a, graph)
		}
	}
	hasGraphs := r.Binding.Stored(binding.Stated(1)) || r.Binding.Stored(binding.Stated(2))
	if !hasGraphs && len(named.wanted)+len(merged.wanted) > 0 {
		r.note(q, "no mapping names a graph, so GRAPH and FROM find nothing")
	}
	r.fill(q, named)
	r.fill(q, merged)
	return nil
}

func iris(names []string) (terms []logic.Term) {
	for _, name := range names {
		terms = append(terms, logic.Name(name))
	}
	return terms
}

// hasTriples holds in a graph that has any.
var hasTriples = logic.Predicate{Name: "triples", Helper: true}

func (g *graphs) copyOf(p logic.Predicate) logic.Predicate {
	if g.apart {
		return logic.Predicate{Name: "graph:" + p.Name, Arity: p.Arity + 1, Helper: true}
	}
	return logic.Predicate{Name: "from:" + p.Name, Arity: p.Arity, Helper: true}
}

// atom returns the copy of an atom in a graph.
func (g *graphs) atom(a logic.Atom, graph logic.Term) logic.Atom {
	if a.Predicate.Condition != nil || a.Predicate == logic.Equality() {
		return a
	}
	if g.isWanted == nil {
		g.isWanted = map[logic.Predicate]bool{}
	}
	if !g.isWanted[a.Predicate] {
		g.isWanted[a.Predicate], g.wanted = true, append(g.wanted, a.Predicate)
	}
	if a.Predicate = g.copyOf(a.Predicate); g.apart {
		a.Args = append(slices.Clip(a.Args), graph)
	}
	return a
}

func (g *graphs) atoms(atoms []logic.Atom) []logic.Atom {
	atoms = slices.Clone(atoms)
	for i, a := range atoms {
		atoms[i] = g.atom(a, graphVariable)
	}
	return atoms
}

// fill adds the rules of each copy that is wanted, and of those that they read. The facts of a rule file are in
// the default graph, and so are left out.
func (r *Reader) fill(q *Question, g *graphs) {
	if g.wanted == nil {
		return
	}
	deriving := map[logic.Predicate][]*logic.Rule{}
	var derived []logic.Predicate
	for _, rule := range r.Written {
		for _, a := range slices.Concat(rule.Head...) {
			if len(rule.Body) == 0 && !a.Predicate.Helper || a.Predicate == logic.Equality() || a.Predicate == equality.SameAs() {
				continue
			}
			if deriving[a.Predicate] == nil && !a.Predicate.Helper && a.Predicate != logic.Top() {
				derived = append(derived, a.Predicate)
			}
			deriving[a.Predicate] = append(deriving[a.Predicate], rule)
		}
	}
	var copies []*logic.Rule
	isCopied := map[*logic.Rule]bool{}
	for next := 0; next < len(g.wanted); next++ {
		p := g.wanted[next]
		q.Extra = append(q.Extra, g.stated(p)...)
		rules := deriving[p]
		if p == sparql.Triple() || p == sparql.TypeOf() {
			rules = reflecting(derived)
		}
		for _, rule := range rules {
			if isCopied[rule] || !slices.ContainsFunc(slices.Concat(rule.Head...), func(a logic.Atom) bool { return a.Predicate == p }) {
				continue
			}
			isCopied[rule] = true
			if copied, why := g.rule(rule); why == "" {
				copies = append(copies, copied)
			} else {
				gap := atoms.GapAt(rule, why)
				gap.Affects = []logic.Predicate{g.copyOf(p)}
				q.Gaps = append(q.Gaps, gap)
			}
		}
	}
	q.Extra = append(q.Extra, r.Literals.MatchByValue(slices.Concat(strata.Lower(copies, nil)))...)
	q.Gaps = append(q.Gaps, g.gaps(r.Rules.Theory.Gaps)...)
}

// rule returns the copy of a rule, or else why there is none.
func (g *graphs) rule(rule *logic.Rule) (_ *logic.Rule, why string) {
	if rule.Aggregates != nil {
		return nil, "has an aggregate, which is not computed within a named graph"
	}
	if slices.ContainsFunc(rule.Body, func(a logic.Atom) bool { return a.Predicate == logic.Top() }) {
		return nil, "is about all things, which are not known within a named graph"
	}
	if slices.ContainsFunc(slices.Concat(rule.Head...), func(a logic.Atom) bool { return a.Predicate == logic.Equality() }) {
		return nil, "has an equality, which is not derived within a named graph"
	}
	own := *rule
	own.Body, own.Head = g.atoms(rule.Body), nil
	if !slices.ContainsFunc(rule.Body, func(a logic.Atom) bool { return !a.Not && a.Predicate.Condition == nil }) {
		own.Body = append(own.Body, g.atom(logic.Atom{Predicate: hasTriples}, graphVariable))
	}
	for _, alternative := range rule.Head {
		own.Head = append(own.Head, g.atoms(alternative))
	}
	return &own, ""
}

// gaps returns those of the rules as they affect the copies.
func (g *graphs) gaps(all []logic.Gap) (affecting []logic.Gap) {
	for _, gap := range all {
		own := logic.Gap{Position: gap.Position, Reason: gap.Reason, Quote: gap.Quote, AffectsAll: gap.AffectsAll}
		for _, p := range gap.Affects {
			for _, asked := range []logic.Predicate{p, sparql.TypeOf(), sparql.Triple()} {
				if g.isWanted[asked] {
					own.Affects = append(own.Affects, g.copyOf(asked))
				}
			}
		}
		if own.AffectsAll || own.Affects != nil {
			affecting = append(affecting, own)
		}
	}
	return affecting
}

// stated returns the rules that give the copy of a predicate what the mappings state.
func (g *graphs) stated(p logic.Predicate) (rules []*logic.Rule) {
	x, y, by, isA := logic.Var("X"), logic.Var("Y"), logic.Var("P"), logic.Name(rdf.Type)
	add := func(args []logic.Term, stated ...logic.Term) {
		for _, graph := range g.names {
			body := []logic.Atom{{Predicate: binding.Stated(len(stated) - 1), Args: append([]logic.Term{graph}, stated...)}}
			if graph.IsVar() {
				body = append(body, sparql.Differs(graph, binding.DefaultGraph()))
			}
			rules = append(rules, &logic.Rule{Head: [][]logic.Atom{{g.atom(logic.Atom{Predicate: p, Args: args}, graph)}}, Body: body})
		}
	}
	switch name := logic.Name(p.Name); {
	case p == hasTriples:
		add(nil, y, x)
		add(nil, by, x, y)
	case p == sparql.Triple():
		add([]logic.Term{x, by, y}, by, x, y)
	case p == sparql.TypeOf():
		add([]logic.Term{x, y}, y, x)
		add([]logic.Term{x, y}, isA, x, y)
	case p.Helper:
	case p.Arity == 1:
		add([]logic.Term{x}, name, x)
		add([]logic.Term{x}, isA, x, name)
	case p.Arity == 2:
		add([]logic.Term{x, y}, name, x, y)
	}
	return rules
}
