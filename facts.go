package rewritesql

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/evaluate"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Fact is an entailed fact.
type Fact struct {
	logic.Atom
	// Graph is the RDF graph that a mapping puts it in. The zero Term is the default graph.
	Graph logic.Term
}

// Facts yields every entailed fact once, the sources' included, and then an error if there was one.
// A loop over it must not use a database that is in memory, which has one connection.
func (r *Reasoner) Facts(ctx context.Context) iter.Seq2[logic.Atom, error] {
	return func(yield func(logic.Atom, error) bool) {
		if err := r.facts(ctx, false, func(f Fact) bool { return yield(f.Atom, nil) }); err != nil {
			yield(logic.Atom{}, err)
		}
	}
}

// Quads is Facts with graphs: a fact comes once for each graph that a mapping states it in. One that
// is only entailed is in the default graph. Where a mapping names graphs, stated facts are held in memory.
func (r *Reasoner) Quads(ctx context.Context) iter.Seq2[Fact, error] {
	return func(yield func(Fact, error) bool) {
		if err := r.facts(ctx, true, func(f Fact) bool { return yield(f, nil) }); err != nil {
			yield(Fact{}, err)
		}
	}
}

func (r *Reasoner) facts(ctx context.Context, withGraphs bool, yield func(Fact) bool) error {
	known, err := r.wanted(r.binding.Predicates)
	if err != nil {
		return err
	}
	slices.SortFunc(known, func(a, b logic.Predicate) int { return cmp.Or(cmp.Compare(a.Name, b.Name), a.Arity-b.Arity) })
	isKnown := map[logic.Predicate]bool{}
	for _, p := range known {
		isKnown[p] = true
	}
	// A mapping that takes predicates from a column may give some that no rule mentions.
	var stated, open []logic.Predicate
	if withGraphs {
		stated = []logic.Predicate{binding.Stated(1), binding.Stated(2)}
	}
	if r.options.Only == nil {
		for _, arity := range r.binding.OpenArities() {
			open = append(open, binding.Open(arity))
		}
		if r.binding.StatesTop {
			known = append(known, logic.Top())
		}
	}
	program, _, err := r.bound(ctx, task{goals: slices.Concat(stated, known, open)})
	if err != nil {
		return err
	}
	e, err := r.run(ctx, program, false, evaluate.PreferTables)
	if err != nil {
		return err
	}
	defer e.Session.Close()

	inGraphs := map[string]bool{}
	// Each group has so many arguments before the fact's own, the last of them its predicate.
	for _, group := range []struct {
		predicates []logic.Predicate
		before     int
	}{{stated, 2}, {known, 0}, {open, 1}} {
		wanted := map[logic.Predicate]bool{}
		for _, p := range group.predicates {
			wanted[p] = true
		}
		for row, err := range e.Rows(ctx, func(o datalog.Output) bool { return wanted[o.Predicate] }, plan.Order{Sorted: true}) {
			if err != nil {
				return err
			}
			args := r.arguments(row)
			f := Fact{Atom: logic.Atom{Predicate: row.Output.Predicate, Args: args[group.before:]}}
			if group.before > 0 {
				f.Predicate = logic.Predicate{Name: args[group.before-1].Text, Arity: len(f.Args)}
			}
			// Where rdf:type comes from a column, the fact is one of a class, and comes as that too.
			isTyping := group.before > 0 && f.Predicate == logic.Predicate{Name: rdf.Type, Arity: 2} && f.Args[1].Kind == logic.IRI
			if isTyping {
				f.Atom = logic.Atom{Predicate: logic.Predicate{Name: f.Args[1].Text, Arity: 1}, Args: f.Args[:1]}
			}
			switch {
			case group.before == 2 && (r.options.Only == nil || isKnown[f.Predicate]):
				if inGraphs[f.String()] = true; args[0] != binding.DefaultGraph() {
					f.Graph = args[0]
				}
			case group.before == 2, group.before == 1 && (isTyping || isKnown[f.Predicate]), len(inGraphs) > 0 && inGraphs[f.String()]:
				continue
			}
			if !yield(f) {
				return nil
			}
		}
	}
	return nil
}

func (r *Reasoner) arguments(row evaluate.Row) []logic.Term {
	args := make([]logic.Term, len(row.Values))
	for i, v := range row.Values {
		args[i] = argumentOf(v, row.TermTypes[i], row.IsPlain(i), r.constants)
	}
	return args
}
