package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// dependency says that an argument of a predicate is a function of some others.
type dependency struct {
	determinants []int
	function     *function
}

// dependencies are by the position that they determine.
type dependencies struct {
	symbols *symbols
	of      map[position][]dependency
}

// dependencies returns those that rules state as X = Y :- p(K, X, _), p(K, Y, _).
func (s *symbols) dependencies(rules []*tgd) dependencies {
	d := dependencies{s, map[position][]dependency{}}
	for _, r := range rules {
		if len(r.head) != 1 || !s.equates(r) {
			continue
		}
		written := r.source.Origins()[0] // it has the predicate itself, where r may have one that NULL matches
		determinants, isKey := determinantsOf(written)
		if !isKey {
			continue
		}
		first, second := written.Body[0], written.Body[1]
		for _, a := range written.Head[0] {
			for i := range first.Args {
				equatesColumn := slices.Contains(a.Args, first.Args[i]) && slices.Contains(a.Args, second.Args[i])
				if a.Predicate == logic.Equality() && equatesColumn && first.Args[i] != second.Args[i] {
					at := s.position(atom{pred: s.ids[first.Predicate]}, i)
					d.of[at] = append(d.of[at], dependency{determinants, &function{}})
				}
			}
		}
	}
	return d
}

// determinantsOf returns the arguments on which a body joins a predicate with itself, if it does no more.
func determinantsOf(r *logic.Rule) (determinants []int, isKey bool) {
	if len(r.Head) != 1 || len(r.Body) != 2 || r.Body[0].Predicate != r.Body[1].Predicate || r.Body[0].Not || r.Body[1].Not {
		return nil, false
	}
	var seen []logic.Term
	for i, left := range r.Body[0].Args {
		right := r.Body[1].Args[i]
		if !left.IsVar() || !right.IsVar() || slices.Contains(seen, left) || slices.Contains(seen, right) {
			return nil, false
		}
		seen = append(seen, left, right)
		if left == right {
			determinants = append(determinants, i)
		}
	}
	return determinants, true
}

// determine returns the function of other terms that an invented value must be, if there is one.
func (d dependencies) determine(in inventor) (application, bool) {
	for _, a := range in.atoms() {
		for _, at := range d.symbols.positionsOf(nil, in.variable, a) {
			for _, known := range d.of[at] {
				var args []term
				for _, i := range known.determinants {
					args = append(args, a.args[i])
				}
				if !slices.ContainsFunc(args, term.isInvented) {
					return application{known.function, args}, true
				}
			}
		}
	}
	return application{}, false
}
