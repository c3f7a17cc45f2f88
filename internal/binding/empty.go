package binding

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/slip"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Empty returns a note on the predicates that the bodies read and that have no table, no fact and
// no rule, or nothing if there are none. It leaves out those that an earlier note on other bodies had.
func (b *Binding) Empty(bodies, definitions, noted []*logic.Rule) string {
	const shown = 8
	names := b.emptyNames(bodies, definitions, noted)
	if names == nil {
		return ""
	}
	note := "no table, fact or rule for " + strings.Join(names[:min(len(names), shown)], ", ")
	if len(names) > shown {
		note += " and " + strconv.Itoa(len(names)-shown) + " more"
	}
	return note + ": taken as empty"
}

// EmptyNames returns the whole list of which Empty notes the start, for some rules by themselves.
func (b *Binding) EmptyNames(rules []*logic.Rule) []string { return b.emptyNames(rules, rules, nil) }

// CheckKnown refuses questions that read a predicate which has no source, and which the rules do not mention.
func (b *Binding) CheckKnown(questions []*logic.Rule) error {
	known := &logic.Rule{}
	for _, p := range b.Predicates {
		known.Head = append(known.Head, []logic.Atom{{Predicate: p}})
	}
	if names := b.emptyNames(questions, []*logic.Rule{known}, nil); names != nil {
		return errors.New("no table, fact or rule for " + strings.Join(names, ", "))
	}
	return nil
}

// emptyNames lists first the names that look like slips, each with what may have been meant.
func (b *Binding) emptyNames(bodies, definitions, noted []*logic.Rule) []string {
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	uses := usesOf(definitions)
	var empty []logic.Predicate
	seen := map[logic.Predicate]bool{logic.Top(): true, equality.SameAs(): true} // these hold of every individual
	for i, r := range slices.Concat(noted, bodies) {
		for _, a := range r.Body {
			if p := a.Predicate; !p.Helper && !seen[p] && b.feeds[p] == nil && !b.hasSource[p] && !uses[p].defined {
				seen[p] = true
				if i >= len(noted) {
					empty = append(empty, p)
				}
			}
		}
	}
	if empty == nil {
		return nil
	}

	candidates := b.finder.names()
	for _, p := range b.Predicates {
		if !seen[p] {
			candidates = append(candidates, p.LocalName())
		}
	}
	const searched = 50
	names := wording.NamesOf(slices.Concat(b.Predicates, empty))
	var slips, others []string
	for i, p := range empty {
		if i >= searched {
			others = append(others, names.Of(p))
		} else if _, ours := b.finder.result(p.LocalName()); ours {
			slips = append(slips, names.Of(p)+" (that is a result of rewrite-sql, which only a mapping can make a source)")
		} else if table := b.finder.elsewhere(p.LocalName()); table != "" {
			slips = append(slips, names.Of(p)+" ("+table+" is not on the search path, or the role may not use its schema)")
		} else if expr.IsTest(p.Name) {
			slips = append(slips, names.Of(p)+" (for the function, write "+p.Name+"(…) = true)")
		} else if nearest := slip.Nearest(p.LocalName(), candidates); nearest != "" {
			slips = append(slips, names.Of(p)+" (did you mean "+nearest+"?)")
		} else {
			others = append(others, names.Of(p))
		}
	}
	return append(slips, others...)
}
