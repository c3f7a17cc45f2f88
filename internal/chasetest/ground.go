package chasetest

import (
	"slices"

	"github.com/crillab/gophersat/solver"

	"github.com/rewritesql/rewrite-sql/logic"
)

// grounding is the Skolem chase of any rules, with | read as "and", down to a depth.
//
// Below that it either stops, which loses consequences, or folds: it uses one value for each Skolem
// function. A model of the folded rules is a model of the rules, so folding only gains consequences.
type grounding struct {
	*vocabulary
	rules    []*rule
	maxDepth int
	folds    bool
	// cut is set once the depth has made a difference.
	cut      bool
	possible *instance
	skolem   map[skolemTerm]value
	depth    map[value]int
}

type skolemTerm struct {
	rule  *rule
	place int
	args  string
}

// These keep a grounding quick.
const (
	deepest       = 4
	mostFacts     = 150
	mostInstances = 1000
)

func groundBounds(rules []*logic.Rule) Bounds {
	lower := ground(rules, false)
	b := Bounds{Lower: lower.certain()}
	if b.Upper = b.Lower; lower.cut {
		b.Upper = ground(rules, true).certain()
	}
	return b
}

// ground returns the deepest grounding that is small.
func ground(written []*logic.Rule, folds bool) *grounding {
	v, rules := compile(written)
	var last *grounding
	for depth := 0; depth <= deepest && (last == nil || last.cut); depth++ {
		g := &grounding{
			vocabulary: v, rules: rules, maxDepth: depth, folds: folds,
			possible: newInstance(), skolem: map[skolemTerm]value{}, depth: map[value]int{},
		}
		if !g.fill() {
			break
		}
		last = g
	}
	return last
}

// fill finds the possible facts, unless they are too many.
func (g *grounding) fill() bool {
	for before := -1; before < len(g.possible.facts); {
		before = len(g.possible.facts)
		instances := 0
		for r, assignment := range g.instances {
			for _, p := range slices.Concat(r.head...) {
				g.possible.add(p.under(assignment))
			}
			if instances++; g.maxDepth > 0 && (len(g.possible.facts) > mostFacts || instances > mostInstances) {
				return false
			}
		}
	}
	return true
}

// instances yields each rule with each assignment of all its variables that makes its body possible.
func (g *grounding) instances(yield func(*rule, []value) bool) {
	for _, r := range g.rules {
		for assignment := range r.matches(g.possible) {
			if assignment = slices.Clone(assignment); g.invent(r, assignment) && !yield(r, assignment) {
				return
			}
		}
	}
}

// invent assigns the existential variables, unless the chase stops here.
func (g *grounding) invent(r *rule, assignment []value) bool {
	args, depth := pattern{places: r.frontier}.under(assignment).args, 1
	for _, v := range args {
		depth = max(depth, g.depth[v]+1)
	}
	if len(r.existential) > 0 && depth > g.maxDepth {
		if g.cut, args = true, nil; !g.folds {
			return false
		}
	}
	for _, place := range r.existential {
		term := skolemTerm{r, place, string(args)}
		if g.skolem[term] == unbound {
			v := firstInvented + value(len(g.skolem))
			g.skolem[term], g.depth[v] = v, depth
		}
		assignment[place] = g.skolem[term]
	}
	return true
}

// certain returns the possible facts that no model lacks.
func (g *grounding) certain() Outcome {
	clauses := g.clauses()
	model := solve(clauses)
	if model == nil {
		return Outcome{Inconsistent: true}
	}
	isHorn := !slices.ContainsFunc(g.rules, func(r *rule) bool { return len(r.head) > 1 })
	var certain []fact
	for i, f := range g.possible.facts {
		if !model[i] || slices.ContainsFunc(f.args, isInvented) {
			continue
		}
		var without []bool
		if !isHorn {
			without = solve(append(clauses, []int{-i - 1}))
		}
		for j := range without {
			model[j] = model[j] && without[j]
		}
		if without == nil {
			certain = append(certain, f)
		}
	}
	return g.outcome(certain)
}

// clauses has a variable for each possible fact, and one for each alternative of several atoms.
func (g *grounding) clauses() [][]int {
	last := len(g.possible.facts) + 1
	clauses := [][]int{{last}} // so that a model has a place for every fact
	for r, assignment := range g.instances {
		number := func(p pattern) int { return g.possible.number[p.under(assignment).key()] }
		var clause []int
		for _, p := range r.body {
			indexIn(&clause, -number(p))
		}
		for _, conjunction := range r.head {
			alternative := number(conjunction[0])
			if len(conjunction) > 1 {
				last++
				alternative = last
				for _, p := range conjunction {
					clauses = append(clauses, []int{-alternative, number(p)})
				}
			}
			indexIn(&clause, alternative)
		}
		if !slices.ContainsFunc(clause, func(literal int) bool { return slices.Contains(clause, -literal) }) {
			clauses = append(clauses, clause)
		}
	}
	return clauses
}

// solve returns a model, or nil. It takes a new solver, since gophersat errs under assumptions.
func solve(clauses [][]int) []bool {
	s := solver.New(solver.ParseSlice(clauses))
	if s.Solve() != solver.Sat {
		return nil
	}
	return s.Model()
}
