package binding

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// origin is a column from which values come.
type origin struct {
	column, source string
	ofType         value.Type
}

// anyOrigin stands for constants, built terms and invented values, which may equal anything.
var anyOrigin = origin{ofType: value.TextType}

func (o origin) String() string {
	return fmt.Sprintf("%s of %s (%s)", o.column, o.source, o.ofType.Label())
}

// origins has, for each place, one origin for each kind of value that can reach it.
type origins map[place][]origin

// add reports whether the origin brings a new kind.
func (known origins) add(to place, o origin) bool {
	isNew := !slices.ContainsFunc(known[to], func(old origin) bool { return old.ofType.Kind == o.ofType.Kind })
	if isNew {
		known[to] = append(known[to], o)
	}
	return isNew
}

// Unlike warns of each of the checked rules that joins columns whose values are never equal. Values
// reach it from the tables by way of all the rules.
func (b *Binding) Unlike(checked, all []*logic.Rule) []string {
	known, reached := b.storedOrigins(checked, all)
	if !known.hasUnlikeKinds() {
		return nil
	}
	known.derive(all, reached)
	var warnings []string
	for _, r := range checked {
		if clash := known.clash(r.Body); clash != "" {
			warnings = append(warnings, wording.Printable(cite(r)+" matches nothing: "+clash+", which are never equal"))
		}
	}
	return slices.Compact(warnings) // a statement may have become several rules
}

// cite names a rule. One that was made for a query has no text of its own.
func cite(r *logic.Rule) string {
	if r.Text == "" {
		return r.Position.String() + ": the pattern"
	}
	return wording.Cite(r)
}

// storedOrigins returns the columns that feed the rules' bodies, and lists the places that they reach.
func (b *Binding) storedOrigins(rules ...[]*logic.Rule) (known origins, reached []place) {
	known = origins{}
	for _, r := range slices.Concat(rules...) {
		for _, a := range r.Body {
			if known[place{a.Predicate, 0}] != nil {
				continue
			}
			for _, feed := range b.Feeds(a.Predicate) {
				for i, t := range feed.Args {
					if to := (place{a.Predicate, i}); known.add(to, feed.originOf(t)) {
						reached = append(reached, to)
					}
				}
			}
		}
	}
	return known, reached
}

func (f Feed) originOf(t logic.Term) origin {
	for _, a := range f.Body {
		i := slices.Index(a.Args, t)
		if !t.IsVar() || i < 0 || a.Relation.Table == nil || a.Relation.Values[i].Shape != nil {
			continue
		}
		column := a.Relation.Table.Columns[a.Relation.Values[i].Columns[0]]
		return origin{column: column.Name, source: f.Source, ofType: column.Type}
	}
	return anyOrigin
}

// hasUnlikeKinds reports whether there are any two origins whose values are never equal.
func (known origins) hasUnlikeKinds() bool {
	types := map[value.Kind]value.Type{}
	for _, list := range known {
		for _, o := range list {
			types[o.ofType.Kind] = o.ofType
		}
	}
	for a := range maps.Values(types) {
		for b := range maps.Values(types) {
			if value.NeverEqual(a, b) {
				return true
			}
		}
	}
	return false
}

// derive passes origins from bodies to heads, starting at the agenda. It ends, since kinds are few.
func (known origins) derive(rules []*logic.Rule, agenda []place) {
	flowsTo := map[place][]place{}
	for _, r := range rules {
		for _, head := range slices.Concat(r.Head...) {
			for i, t := range head.Args {
				to, places := place{head.Predicate, i}, placesOf(t, r.Body)
				for _, from := range places {
					flowsTo[from] = append(flowsTo[from], to)
				}
				if (places == nil || !t.IsVar()) && known.add(to, anyOrigin) {
					agenda = append(agenda, to)
				}
			}
		}
	}
	for ; len(agenda) > 0; agenda = agenda[1:] {
		for _, to := range flowsTo[agenda[0]] {
			for _, o := range known[agenda[0]] {
				if known.add(to, o) {
					agenda = append(agenda, to)
				}
			}
		}
	}
}

// clash describes the first variable that stands at two places with no value in common, if any does.
func (known origins) clash(body []logic.Atom) string {
	for _, a := range body {
		for i, t := range a.Args {
			own := known[place{a.Predicate, i}]
			for _, at := range placesOf(t, body) {
				if other := known[at]; t.IsVar() && neverEqual(own, other) {
					return fmt.Sprintf("%s joins %s with %s", t.Text, own[0], other[0])
				}
			}
		}
	}
	return ""
}

func neverEqual(some, others []origin) bool {
	for _, a := range some {
		for _, b := range others {
			if !value.NeverEqual(a.ofType, b.ofType) {
				return false
			}
		}
	}
	return some != nil && others != nil
}
