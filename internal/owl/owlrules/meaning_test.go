package owlrules

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

const worldSize = 3

// world interprets each predicate, by name, as a set of bits: bit x, or bit x*worldSize+y. The
// individuals a and b are 0 and 1.
type world map[string]uint

func (w world) has(name string, args ...int) bool {
	bit := 0
	for _, arg := range args {
		bit = bit*worldSize + arg
	}
	return name == owl.Thing || name == owl.TopObjectProperty || w[name]>>bit&1 == 1
}

func individual(t logic.Term) int { return int(t.Text[0] - 'a') }

func count(holds func(int) bool) (n int) {
	for x := range worldSize {
		if holds(x) {
			n++
		}
	}
	return n
}

func (w world) links(r *owl.Expr, x, y int) bool {
	if r.Op == owl.InverseOf {
		return w.links(r.Args[0], y, x)
	}
	return w.has(r.Term.Text, x, y)
}

// in is OWL's direct semantics.
func (w world) in(e *owl.Expr, x int) bool {
	holds := func(e *owl.Expr) bool { return w.in(e, x) }
	values := func(inside bool) int {
		return count(func(y int) bool { return w.links(e.Args[0], x, y) && w.in(e.Args[1], y) == inside })
	}
	switch e.Op {
	case owl.Class:
		return w.has(e.Term.Text, x)
	case owl.Value:
		return x == individual(e.Term)
	case owl.ComplementOf:
		return !holds(e.Args[0])
	case owl.IntersectionOf:
		return holds(e.Args[0]) && holds(e.Args[1])
	case owl.UnionOf, owl.OneOf:
		return slices.ContainsFunc(e.Args, holds)
	case owl.HasSelf:
		return w.links(e.Args[0], x, x)
	case owl.AllValuesFrom:
		return values(false) == 0
	case owl.MinCardinality:
		return values(true) >= e.Count
	case owl.MaxCardinality:
		return values(true) <= e.Count
	case owl.ExactCardinality:
		return values(true) == e.Count
	}
	return values(true) > 0
}

// match reports whether the atoms hold under some extension of bound that then accepts.
func (w world) match(atoms []logic.Atom, bound map[logic.Term]int, then func() bool) bool {
	if len(atoms) == 0 {
		return then()
	}
	var args []int
	for _, t := range atoms[0].Args {
		value, ok := bound[t]
		if !t.IsVar() {
			value = individual(t)
		} else if !ok {
			defer delete(bound, t)
			return count(func(x int) bool { bound[t] = x; return w.match(atoms, bound, then) }) > 0
		}
		args = append(args, value)
	}
	if atoms[0].Predicate == logic.Equality() {
		return args[0] == args[1] && w.match(atoms[1:], bound, then)
	}
	return w.has(atoms[0].Predicate.Name, args...) && w.match(atoms[1:], bound, then)
}

// bitsOf counts the facts that some predicates can have.
func bitsOf(predicates ...logic.Predicate) (n int) {
	for _, p := range predicates {
		n += int(math.Pow(worldSize, float64(p.Arity)))
	}
	return n
}

// satisfies reports whether some choice of the helpers makes w a model of the rules.
func (w world) satisfies(rules []*logic.Rule, helpers []logic.Predicate) bool {
	if len(helpers) > 0 {
		for bits := range uint(1) << bitsOf(helpers[0]) {
			if w[helpers[0].Name] = bits; w.satisfies(rules, helpers[1:]) {
				return true
			}
		}
		return false
	}
	bound := map[logic.Term]int{}
	return !slices.ContainsFunc(rules, func(r *logic.Rule) bool {
		return w.match(r.Body, bound, func() bool {
			return !slices.ContainsFunc(r.Head, func(c []logic.Atom) bool { return w.match(c, bound, func() bool { return true }) })
		})
	})
}

func randomClass(r *rand.Rand, depth int) *owl.Expr {
	leaf := func(op owl.Op, names ...string) *owl.Expr { return owl.Leaf(op, logic.Name(names[r.IntN(len(names))])) }
	if depth == 0 || r.IntN(5) == 0 {
		return leaf(owl.Class, "A", "B", "C", "A", "B", "C", owl.Thing, owl.Nothing)
	}
	role := leaf(owl.Property, "r", "s", "r", "s", "r", "s", owl.TopObjectProperty, owl.BottomObjectProperty)
	if r.IntN(3) == 0 {
		role = owl.New(owl.InverseOf, role)
	}
	a, b, value := randomClass(r, depth-1), randomClass(r, depth-1), leaf(owl.Value, "a", "b")
	counting := []owl.Op{owl.MinCardinality, owl.MaxCardinality, owl.ExactCardinality}[r.IntN(3)]
	choices := []*owl.Expr{
		owl.New(owl.IntersectionOf, a, b), owl.New(owl.UnionOf, a, b), owl.New(owl.ComplementOf, a),
		owl.New(owl.SomeValuesFrom, role, a), owl.New(owl.AllValuesFrom, role, a),
		owl.New(owl.HasValue, role, value), owl.New(owl.HasSelf, role), owl.New(owl.OneOf, value, leaf(owl.Value, "a", "b")),
		{Op: counting, Count: r.IntN(3), Args: []*owl.Expr{role, a}},
	}
	return choices[min(r.IntN(len(choices)), r.IntN(2*len(choices)))]
}

// A world satisfies an axiom exactly if it satisfies the axiom's rules. With a gap, it may satisfy
// the rules alone.
func TestRulesMeanWhatTheAxiomDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2500 {
		axiom := owl.New(owl.SubClassOf, randomClass(r, 3), randomClass(r, 3))
		theory, err := Translate([]*owl.Document{{File: &source.File{}, Axioms: []owl.Axiom{{Expr: axiom}}}})
		if err != nil {
			t.Fatal(err)
		}
		var helpers []logic.Predicate
		for _, rule := range theory.Rules {
			for _, p := range predicatesOf(append(slices.Concat(rule.Head...), rule.Body...)) {
				if p.Helper && p != logic.Equality() && !slices.Contains(helpers, p) {
					helpers = append(helpers, p)
				}
			}
		}
		for i := 0; i < 6 && bitsOf(helpers...) <= 9; i++ {
			w := world{"A": r.Uint(), "B": r.Uint(), "C": r.Uint(), "r": r.Uint(), "s": r.Uint() & r.Uint()}
			want := count(func(x int) bool { return w.in(axiom.Args[0], x) && !w.in(axiom.Args[1], x) }) == 0
			if got := w.satisfies(theory.Rules, helpers); got != want && (want || len(theory.Gaps) == 0) {
				t.Fatalf("%s is %v in %v, but not so its rules %v", axiom.Label(), want, w, theory.Rules)
			}
		}
	}
}
