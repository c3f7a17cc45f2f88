package binding

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// place is an argument of a predicate.
type place struct {
	predicate logic.Predicate
	index     int
}

// unshown has the places whose values some written rules leave at _.
type unshown struct {
	// left are where a rule has _, and passed where it takes a value from that it gives to such a place.
	left, passed map[place]bool
}

func unshownBy(rules []*logic.Rule) unshown {
	u := unshown{map[place]bool{}, map[place]bool{}}
	for _, r := range rules {
		for _, t := range r.Anonymous {
			for _, at := range placesOf(t, r.Body) {
				u.left[at] = true
			}
		}
	}
	for known := -1; known < len(u.passed); {
		known = len(u.passed)
		for _, r := range rules {
			u.follow(r)
		}
	}
	return u
}

// follow marks the places from which a rule passes a value to one that is not shown.
func (u unshown) follow(r *logic.Rule) {
	for _, a := range slices.Concat(r.Head...) {
		for i, t := range a.Args {
			if to := (place{a.Predicate, i}); t.IsVar() && (u.left[to] || u.passed[to]) {
				for _, from := range placesOf(t, r.Body) {
					u.passed[from] = true
				}
			}
		}
	}
}

// placesOf returns those from which a term gets its values.
func placesOf(t logic.Term, atoms []logic.Atom) []place {
	var places []place
	for _, a := range atoms {
		for i, arg := range a.Args {
			if arg == t && !a.Not && a.Predicate.Condition == nil {
				places = append(places, place{a.Predicate, i})
			}
		}
	}
	return places
}

// isWitness returns the test for the variables of a saturated constraint that show its violations:
// all but those that may stand for a _ of the rules that it came from. Saturation renames
// variables, so they are told by their places. In doubt, a value is not shown.
func (b *Binding) isWitness(constraint *logic.Rule) func(logic.Term) bool {
	u := unshownBy(constraint.Origins())
	return func(t logic.Term) bool {
		places := placesOf(t, constraint.Body)
		return !slices.ContainsFunc(places, func(at place) bool {
			at = b.asWritten(at)
			if at.predicate.Helper && len(u.passed) > 0 { // the saturation's own, which may carry any value
				return true
			}
			return u.passed[at] || u.left[at] && len(places) == 1
		})
	}
}

// asWritten returns the place that one of a projection stands for.
func (b *Binding) asWritten(at place) place {
	if part, ok := b.projection(at.predicate); ok {
		return place{part.of, part.kept[at.index]}
	}
	return at
}
