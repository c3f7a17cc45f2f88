package sat

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	gophersat "github.com/crillab/gophersat/solver"
)

// cnf is a list of clauses in which n stands for atom n-1, and -n for its negation.
type cnf [][]int

func (f cnf) problem() *Problem {
	var p Problem
	for _, clause := range f {
		var body, head []Atom
		for _, n := range clause {
			if n < 0 {
				body = append(body, Atom(-n-1))
			} else {
				head = append(head, Atom(n-1))
			}
		}
		p.Add(body, head)
	}
	return &p
}

func all(Atom) bool { return true }

func randomCNF(r *rand.Rand, atoms, clauses int, width func() int) cnf {
	f := make(cnf, clauses)
	for i := range f {
		for range width() {
			f[i] = append(f[i], (1+r.IntN(atoms))*(1-2*r.IntN(2)))
		}
	}
	return f
}

const bruteForceAtoms = 9

func bruteForce(f cnf) bool {
	for model := range 1 << bruteForceAtoms {
		holds := func(n int) bool { return n > 0 == (model>>(max(n, -n)-1)&1 == 1) }
		if !slices.ContainsFunc(f, func(clause []int) bool { return !slices.ContainsFunc(clause, holds) }) {
			return true
		}
	}
	return false
}

func askGophersat(f cnf) bool {
	var clean cnf // it expects no atom twice in a clause
	for _, clause := range f {
		clause = slices.Compact(slices.Sorted(slices.Values(clause)))
		if !slices.ContainsFunc(clause, func(n int) bool { return slices.Contains(clause, -n) }) {
			clean = append(clean, clause)
		}
	}
	return gophersat.New(gophersat.ParseSlice(clean)).Solve() == gophersat.Sat
}

// compare holds Certain against an oracle, and returns the core if there is no model.
func compare(t *testing.T, f cnf, atoms int, satisfiable func(cnf) bool) (core cnf) {
	t.Helper()
	wanted := func(a Atom) bool { return a%5 != 4 }
	got, err := f.problem().Certain(t.Context(), wanted)
	if !satisfiable(f) {
		unsatisfiable, ok := errors.AsType[*Unsatisfiable](err)
		if !ok {
			t.Fatalf("%v has no model, but got %v, %v", f, got, err)
		}
		for _, c := range unsatisfiable.Clauses {
			core = append(core, f[c])
		}
		if satisfiable(core) {
			t.Fatalf("the core %v of %v has a model", core, f)
		}
		return core
	}
	var want []Atom
	for a := range Atom(atoms) {
		if wanted(a) && !satisfiable(slices.Concat(f, cnf{{-int(a) - 1}})) {
			want = append(want, a)
		}
	}
	if err != nil || !slices.Equal(got, want) {
		t.Fatalf("%v: got %v, %v, want %v", f, got, err, want)
	}
	return nil
}

func TestAgreesWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		f := randomCNF(r, bruteForceAtoms, r.IntN(40), func() int { return min(1+r.IntN(25), 2+r.IntN(2)) })
		core := compare(t, f, bruteForceAtoms, bruteForce)
		for i := range core {
			if !bruteForce(slices.Concat(core[:i], core[i+1:])) {
				t.Fatalf("the core %v does not need clause %d", core, i)
			}
		}
	}
}

func TestAgreesWithGophersat(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 25 {
		atoms := 20 + r.IntN(50)
		compare(t, randomCNF(r, atoms, atoms*42/10, func() int { return 3 }), atoms, askGophersat)
	}
}

// Many small problems joined into one component make a trail too long to jump back over.
func TestJoinedProblemsKeepTheirAnswers(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	const atoms, hub = 20, 1
	var joined cnf
	var want []Atom
	for offset := hub; offset < 40_000; {
		f := randomCNF(r, atoms, 4*atoms, func() int { return 3 })
		certain, err := f.problem().Certain(t.Context(), all)
		if err != nil {
			continue
		}
		for _, a := range certain {
			want = append(want, a+Atom(offset))
		}
		for _, clause := range f {
			for i, n := range clause {
				clause[i] += offset * n / max(n, -n)
			}
		}
		joined = append(append(joined, f...), []int{-hub, offset + 1, offset + 2})
		offset += atoms
	}
	r.Shuffle(len(joined), func(i, j int) { joined[i], joined[j] = joined[j], joined[i] })
	if got, err := joined.problem().Certain(t.Context(), all); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %d atoms, %v, want %d", len(got), err, len(want))
	}
}

func TestEmptyClauseIsItsOwnCore(t *testing.T) {
	if core := compare(t, cnf{{1, 2}, {}, {1}}, 2, bruteForce); len(core) != 1 {
		t.Errorf("got %v", core)
	}
}

func pigeonhole(holes int) cnf {
	var f cnf
	for pigeon := range holes + 1 {
		var somewhere []int
		for hole := 1; hole <= holes; hole++ {
			somewhere = append(somewhere, pigeon*holes+hole)
			for other := range pigeon {
				f = append(f, []int{-(pigeon*holes + hole), -(other*holes + hole)})
			}
		}
		f = append(f, somewhere)
	}
	return f
}

// Eight pigeons take enough conflicts for restarts and for learnt clauses to be dropped.
func TestPigeonholeNeedsEveryClause(t *testing.T) {
	f := pigeonhole(7)
	_, err := f.problem().Certain(t.Context(), all)
	if unsatisfiable, ok := errors.AsType[*Unsatisfiable](err); !ok || len(unsatisfiable.Clauses) != len(f) {
		t.Errorf("got %v, want all %d clauses", err, len(f))
	}
}

// countdown is a context that ends after it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestCancellationNamesTheComponent(t *testing.T) {
	f := append(pigeonhole(20), []int{1000, 1001})
	_, err := f.problem().Certain(&countdown{t.Context(), 5000}, all)
	if !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "420 atoms and 4221 ground clauses") {
		t.Errorf("got %v", err)
	}
}

func TestCancellationNeverGivesAWrongAnswer(t *testing.T) {
	f := cnf{{1}}
	for i := range 3000 {
		f = append(f, []int{-1, 2 + i, 3 + i})
	}
	f = append(f, []int{-3000, 4000}, []int{-3001, 4000})
	p := f.problem()
	for left := 0; ; left += 1 + left/20 {
		got, err := p.Certain(&countdown{t.Context(), left}, all)
		if errors.Is(err, context.DeadlineExceeded) {
			continue
		}
		if err != nil || !slices.Equal(got, []Atom{0, 3999}) {
			t.Fatalf("after %d looks at the context: got %v, %v", left, got, err)
		}
		return
	}
}
