package binding

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// projection is a predicate without some of its arguments. It also holds for the rows that have
// NULL there, which are no facts of the predicate itself.
type projection struct {
	of   logic.Predicate
	kept []int
}

func (p projection) feeds(whole []Feed) []Feed {
	var feeds []Feed
	for _, f := range whole {
		if f.Columns == nil { // a NULL in an RDF mapping means that there is no triple
			continue
		}
		var kept, dropped []logic.Term
		for i, t := range f.Args {
			if slices.Contains(p.kept, i) {
				kept = append(kept, t)
			} else {
				dropped = append(dropped, t)
			}
		}
		f = f.with(dropped, slices.Repeat([]logic.Term{datalog.Any()}, len(dropped)))
		f.Args = kept
		feeds = append(feeds, f)
	}
	return feeds
}

// WithNulls settles what NULL means before any saturation can rearrange the rules. An atom with a
// variable that occurs nowhere else in its rule, at a column that may hold NULL, becomes an atom
// of a projection. It returns the rules so changed, and the rules that define those projections
// that are not yet among the known ones.
func (b *Binding) WithNulls(rules, known []*logic.Rule) (changed, definitions []*logic.Rule) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	defined := map[logic.Predicate]bool{}
	for _, r := range known {
		defined[r.Head[0][0].Predicate] = true
	}
	changed = slices.Clone(rules)
	for n, r := range rules {
		for i, a := range r.Body {
			part, needed := b.projectionFor(r, a)
			if !needed {
				continue
			}
			digest := sha256.Sum256(fmt.Append(nil, a.Predicate.Name, part.kept))
			helper := logic.Predicate{Name: fmt.Sprintf("%s-%x", a.Predicate.LocalName(), digest[:5]), Arity: len(part.kept), Helper: true}
			whole := logic.Atom{Predicate: a.Predicate}
			for j := range a.Args {
				whole.Args = append(whole.Args, variable(j))
			}
			if !defined[helper] {
				defined[helper], b.projections[helper] = true, part
				definitions = append(definitions, &logic.Rule{Body: []logic.Atom{whole}, Head: [][]logic.Atom{{part.apply(helper, whole)}}})
			}
			if changed[n] == r {
				changed[n] = &logic.Rule{Body: slices.Clone(r.Body), Head: r.Head, Label: r.Label, Named: r.Named, Parents: []*logic.Rule{r}}
			}
			changed[n].Body[i] = part.apply(helper, a)
		}
	}
	return changed, definitions
}

func (p projection) apply(helper logic.Predicate, a logic.Atom) logic.Atom {
	projected := logic.Atom{Predicate: helper}
	for _, i := range p.kept {
		projected.Args = append(projected.Args, a.Args[i])
	}
	return projected
}

func (b *Binding) projectionFor(r *logic.Rule, a logic.Atom) (part projection, needed bool) {
	part.of = a.Predicate
	for i, t := range a.Args {
		nullable := slices.ContainsFunc(b.feeds[a.Predicate], func(f Feed) bool { return f.Columns != nil && !f.Columns[i].NotNull })
		if nullable && t.IsVar() && occurrences(r, t) == 1 {
			needed = true
		} else {
			part.kept = append(part.kept, i)
		}
	}
	return part, needed
}

func occurrences(r *logic.Rule, v logic.Term) int {
	n := 0
	for _, atoms := range append([][]logic.Atom{r.Body}, r.Head...) {
		for _, a := range atoms {
			for _, t := range a.Args {
				if t == v {
					n++
				}
			}
		}
	}
	return n
}
