package binding

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/columns"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// projection is a predicate without some of its arguments. It also holds for the rows that have
// NULL there, which are no facts of the predicate itself.
type projection struct {
	of   logic.Predicate
	kept []int
	// shown lists those of kept that may be NULL too. They only say which row violates a constraint.
	shown []int
}

func (p projection) feeds(whole []Feed) []Feed {
	var feeds []Feed
	for _, f := range whole {
		if !f.isPlain() { // a NULL in an RDF mapping means that there is no triple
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
		f.Body[0].Relation = p.showing(f)
		f.Args = kept
		feeds = append(feeds, f)
	}
	return feeds
}

// showing returns the relation of a plain feed, with the shown arguments read even if they are NULL.
func (p projection) showing(f Feed) *datalog.Relation {
	if p.shown == nil {
		return f.Body[0].Relation
	}
	relation := *f.Body[0].Relation
	relation.Values = slices.Clone(relation.Values)
	for _, i := range p.shown {
		relation.Values[i].Shown = true
	}
	return &relation
}

func (b *Binding) projection(p logic.Predicate) (projection, bool) {
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	part, ok := b.projections[p]
	return part, ok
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
			if !needed || r.Aggregates != nil { // those read the rows themselves
				continue
			}
			helper := atoms.Helper(a.Predicate.LocalName(), len(part.kept), fmt.Append(nil, columns.Identity(a.Predicate), part.kept, part.shown))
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
	return logic.Atom{Predicate: helper, Args: lists.Pick(a.Args, p.kept)}
}

func (b *Binding) projectionFor(r *logic.Rule, a logic.Atom) (part projection, needed bool) {
	part.of = a.Predicate
	for i, t := range a.Args {
		nullable := slices.ContainsFunc(b.feeds[a.Predicate], func(f Feed) bool { return f.isPlain() && !f.Columns[i].NotNull })
		switch {
		case !nullable || !atoms.IsIgnored(t, atoms.Of(r)...):
			part.kept = append(part.kept, i)
		case len(r.Head) == 0 && !r.IsAxiom() && !slices.Contains(r.Anonymous, t):
			part.kept = append(part.kept, i)
			part.shown = append(part.shown, i)
			needed = true
		default:
			needed = true
		}
	}
	return part, needed
}

// isRedundant reports whether a rule defines a projection that shows columns, and its feeds give all
// that the definition does. Without it, the table is read in place and only once.
func (b *Binding) isRedundant(r *logic.Rule, isDerived func(logic.Predicate) bool) bool {
	if len(r.Head) != 1 || len(r.Body) != 1 || !r.Head[0][0].Predicate.Helper {
		return false
	}
	part, _ := b.projection(r.Head[0][0].Predicate)
	isDefinition := part.shown != nil && r.Body[0].Predicate == part.of && len(r.Origins()) == 1
	return isDefinition && !isDerived(part.of) && !slices.ContainsFunc(b.Feeds(part.of), func(f Feed) bool { return !f.isPlain() })
}
