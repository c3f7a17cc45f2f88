package chasetest

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// value is a constant (from 1) or an invented value (from firstInvented). It is a rune so that a
// tuple converts to a string, and so can be a key.
type value = rune

const (
	unbound       value = 0
	null          value = 1
	firstInvented value = 1 << 16
)

func isInvented(v value) bool { return v >= firstInvented }

type fact struct {
	predicate int
	args      []value
}

func (f fact) key() string { return string(rune(f.predicate)) + string(f.args) }

// instance is a set of facts.
type instance struct {
	facts       []fact
	byPredicate map[int][]fact
	// number counts from 1, in order of arrival.
	number map[string]int
}

func newInstance() *instance {
	return &instance{byPredicate: map[int][]fact{}, number: map[string]int{}}
}

// add reports whether f is new.
func (in *instance) add(f fact) bool {
	key := f.key()
	if in.number[key] != 0 {
		return false
	}
	in.facts, in.byPredicate[f.predicate] = append(in.facts, f), append(in.byPredicate[f.predicate], f)
	in.number[key] = len(in.facts)
	return true
}

// pattern is an atom whose arguments are places in a rule's assignment.
type pattern struct {
	predicate int
	places    []int
}

func (p pattern) under(assignment []value) fact {
	f := fact{p.predicate, make([]value, len(p.places))}
	for i, place := range p.places {
		f.args[i] = assignment[place]
	}
	return f
}

// rule has a place for each of its terms.
type rule struct {
	body []pattern
	head [][]pattern
	// start is the assignment of the constants, and uses counts the occurrences of each term.
	start []value
	uses  []int
	// frontier lists the places of the variables in both body and head, and existential those in the head alone.
	frontier, existential []int
	// conditions are those that a rewriting has for equality. Each may assign a place.
	conditions []func(assignment []value) bool
}

// vocabulary numbers predicates and constants.
type vocabulary struct {
	predicates []logic.Predicate
	constants  []logic.Term
}

func indexIn[T comparable](list *[]T, x T) int {
	if !slices.Contains(*list, x) {
		*list = append(*list, x)
	}
	return slices.Index(*list, x)
}

func compile(written []*logic.Rule) (*vocabulary, []*rule) {
	v := &vocabulary{constants: []logic.Term{unbound: {}, null: Null()}}
	rules := make([]*rule, len(written))
	for i, r := range written {
		rules[i] = v.rule(r)
	}
	return v, rules
}

func (v *vocabulary) rule(written *logic.Rule) *rule {
	r := &rule{}
	var terms []logic.Term
	patterns := func(atoms []logic.Atom) []pattern {
		found := make([]pattern, len(atoms))
		for i, a := range atoms {
			found[i].predicate = indexIn(&v.predicates, a.Predicate)
			for _, t := range a.Args {
				place := indexIn(&terms, t)
				if place == len(r.uses) {
					r.uses, r.start = append(r.uses, 0), append(r.start, unbound)
				}
				if r.uses[place]++; !t.IsVar() {
					r.start[place] = value(indexIn(&v.constants, t))
				}
				found[i].places = append(found[i].places, place)
			}
		}
		return found
	}
	for _, a := range written.Body {
		if p := patterns([]logic.Atom{a})[0]; isRewritten(a) {
			r.conditions = append(r.conditions, v.condition(a.Predicate.Condition, p))
		} else {
			r.body = append(r.body, p)
		}
	}
	inBody := len(terms)
	for _, conjunction := range written.Head {
		r.head = append(r.head, patterns(conjunction))
	}
	for _, t := range variables(slices.Concat(written.Head...)...) {
		if place := slices.Index(terms, t); place < inBody {
			r.frontier = append(r.frontier, place)
		} else {
			r.existential = append(r.existential, place)
		}
	}
	return r
}

// outcome returns the facts that have only constants.
func (v *vocabulary) outcome(facts []fact) Outcome {
	var o Outcome
	for _, f := range facts {
		if !slices.ContainsFunc(f.args, isInvented) && !slices.Contains(f.args, null) {
			a := logic.Atom{Predicate: v.predicates[f.predicate]}
			for _, arg := range f.args {
				a.Args = append(a.Args, v.constants[arg])
			}
			o.Add(a)
		}
	}
	return o
}

// matches yields each assignment under which the body lies in the union of the instances. The
// caller may add facts meanwhile, and must not keep or change an assignment.
func (r *rule) matches(instances ...*instance) func(yield func([]value) bool) {
	return func(yield func([]value) bool) { r.extend(0, slices.Clone(r.start), instances, yield) }
}

func (r *rule) extend(i int, assignment []value, instances []*instance, yield func([]value) bool) bool {
	if i == len(r.body) {
		fails := func(holds func([]value) bool) bool { return !holds(assignment) }
		return slices.ContainsFunc(r.conditions, fails) || yield(assignment)
	}
	before := slices.Clone(assignment)
	for _, in := range instances {
		for _, f := range in.byPredicate[r.body[i].predicate] {
			if r.bind(r.body[i], f, assignment) && !r.extend(i+1, assignment, instances, yield) {
				return false
			}
			copy(assignment, before)
		}
	}
	return true
}

func (r *rule) bind(p pattern, f fact, assignment []value) bool {
	for i, place := range p.places {
		if assignment[place] == unbound && (f.args[i] != null || r.uses[place] == 1) {
			assignment[place] = f.args[i]
		}
		if assignment[place] != f.args[i] {
			return false
		}
	}
	return true
}
