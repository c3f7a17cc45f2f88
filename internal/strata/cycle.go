package strata

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// dependency says that a rule derives a predicate from an atom.
type dependency struct {
	head logic.Predicate
	atom logic.Atom
	rule *logic.Rule
}

func (d dependency) needsWhole() bool { return d.atom.Not || d.rule.Aggregates != nil }

// Check returns an error that shows a cycle, if a predicate depends on itself through a negated atom or an aggregate.
func Check(rules []*logic.Rule) error {
	if !slices.ContainsFunc(rules, IsStratified) {
		return nil
	}
	var all []dependency
	var heads []logic.Predicate
	of, reads := map[logic.Predicate][]dependency{}, digraph.Edges[logic.Predicate]{}
	for _, r := range rules {
		for _, head := range slices.Concat(r.Head...) {
			for _, a := range r.Body {
				d := dependency{head.Predicate, a, r}
				all = append(all, d)
				heads = append(heads, d.head)
				of[d.head] = append(of[d.head], d)
				reads.Add(d.head, a.Predicate)
			}
		}
	}
	component := map[logic.Predicate]int{}
	for i, members := range digraph.Components(reads.From, heads...) {
		for _, p := range members {
			component[p] = i
		}
	}
	for _, d := range all {
		if d.needsWhole() && component[d.head] == component[d.atom.Predicate] {
			return cycleError(shortestCycle(d, of))
		}
	}
	return nil
}

// shortestCycle returns one that starts with a dependency, given those of each predicate.
func shortestCycle(first dependency, of map[logic.Predicate][]dependency) []dependency {
	reachedBy := map[logic.Predicate]dependency{first.atom.Predicate: first}
	for queue := []logic.Predicate{first.atom.Predicate}; queue[0] != first.head; queue = queue[1:] {
		for _, d := range of[queue[0]] {
			if _, isReached := reachedBy[d.atom.Predicate]; !isReached {
				reachedBy[d.atom.Predicate] = d
				queue = append(queue, d.atom.Predicate)
			}
		}
	}
	var cycle []dependency
	for p := first.head; p != first.atom.Predicate; p = reachedBy[p].head {
		cycle = append(cycle, reachedBy[p])
	}
	cycle = append(cycle, first)
	slices.Reverse(cycle)
	return cycle
}

func cycleError(cycle []dependency) error {
	first, through := cycle[0], "an aggregate"
	if first.atom.Not {
		through = "not"
	}
	lines := []string{fmt.Sprintf("%s: %s depends on itself through %s, which needs all of %s first:",
		first.rule.Position, first.head, through, first.atom.Predicate)}
	for _, d := range cycle {
		verb := "reads"
		if d.atom.Not {
			verb = "negates"
		} else if d.rule.Aggregates != nil {
			verb = "aggregates"
		}
		lines = append(lines, fmt.Sprintf("%s %s %s, at %s", d.head, verb, d.atom.Predicate, wording.Cite(d.rule)))
	}
	for i, line := range lines {
		lines[i] = wording.Printable(line)
	}
	return errors.New(strings.Join(lines, "\n  "))
}
