package owl

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Valued returns the properties that can have a literal as their value: the known ones, those to
// which a rule gives one, and those to which rules pass on the values of either.
func Valued(rules []*logic.Rule, known []logic.Predicate) []logic.Predicate {
	seeds, next := slices.Clone(known), map[logic.Predicate][]logic.Predicate{}
	for _, r := range rules {
		for _, atoms := range r.Head {
			for _, a := range atoms {
				if len(a.Args) == 2 && a.Args[1].Kind == logic.Literal {
					seeds = append(seeds, a.Predicate)
				}
			}
		}
		passes(r, func(from, to logic.Predicate) { next[from] = append(next[from], to) })
	}
	return reach(seeds, next)
}

// Below returns the properties, and those whose values are all passed on to one of them.
func Below(rules []*logic.Rule, properties []logic.Predicate) []logic.Predicate {
	next := map[logic.Predicate][]logic.Predicate{}
	for _, r := range rules {
		if len(r.Body) == 1 && len(r.Head) == 1 {
			passes(r, func(from, to logic.Predicate) { next[to] = append(next[to], from) })
		}
	}
	return reach(properties, next)
}

// passes visits each property of the body with each of the head that has the same value.
func passes(r *logic.Rule, visit func(from, to logic.Predicate)) {
	for _, from := range r.Body {
		if len(from.Args) != 2 {
			continue
		}
		for _, to := range slices.Concat(r.Head...) {
			if len(to.Args) == 2 && to.Args[1] == from.Args[1] && to.Predicate != logic.Equality() {
				visit(from.Predicate, to.Predicate)
			}
		}
	}
}

func reach(seeds []logic.Predicate, next map[logic.Predicate][]logic.Predicate) []logic.Predicate {
	var reached []logic.Predicate
	seen := map[logic.Predicate]bool{}
	for queue := slices.Clone(seeds); len(queue) > 0; queue = queue[1:] {
		if p := queue[0]; !seen[p] {
			seen[p], reached, queue = true, append(reached, p), append(queue, next[p]...)
		}
	}
	return reached
}
