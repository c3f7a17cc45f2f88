package sat

import (
	"errors"
	"slices"
	"testing"
)

// Atoms 1 to 3 are hubs. Gadget i has the atoms from stride*(i+1) on.
const stride = 8

// shapes are large components that cost quadratic time if a candidate costs a whole solve.
var shapes = []struct {
	name    string
	shared  cnf
	gadget  func(a int) cnf
	certain int // atoms in each gadget
}{
	{"either hub", cnf{{1, 2}}, func(a int) cnf {
		return cnf{{-1, a, a + 1}, {-2, a, a + 1}, {-a, a + 2}, {-a - 1, a + 2}}
	}, 1},
	{"hub wanted both ways", nil, func(a int) cnf {
		return cnf{{a, a + 1}, {-a - 1, 1}, {a + 2, a + 3}, {-a - 3, -1}, {-1, a + 4}, {a + 5, a + 6}, {a + 5, -a - 6}, {a + 6, a + 7, 1}}
	}, 1},
	{"through the hub", nil, func(a int) cnf {
		return cnf{{a, 1}, {-1, a + 1}, {-a - 1, a + 2}, {-a - 2, a + 3}, {-a - 3, a}}
	}, 1},
	{"conflicts under a hub", cnf{{1, 2}, {-2, 3}}, func(a int) cnf {
		return cnf{{-1, a, a + 1}, {-a, a + 2}, {-a, -a - 2, -1}, {-1, a + 3, a + 4}}
	}, 0},
	{"chain of cases", cnf{{stride, 1}, {stride, -1}}, func(a int) cnf {
		return cnf{{-a, a + 1, a + 2}, {-a - 1, a + stride}, {-a - 2, a + stride}}
	}, 1},
	{"chain of implications", cnf{{stride, 1}}, func(a int) cnf {
		return cnf{{-a, a + stride}, {a, a + 1}}
	}, 0},
	{"two colours", nil, func(a int) cnf {
		return cnf{{a, a + 1}, {-a, -a - stride}, {-a - 1, -a - 1 - stride}, {-a, a + 2}, {-a - 1, a + 2}}
	}, 1},
}

func repeat(shared cnf, gadget func(int) cnf, n int) cnf {
	f := slices.Clone(shared)
	for i := range n {
		f = append(f, gadget(stride*(i+1))...)
	}
	return f
}

func TestLargeComponentsTakeLinearWork(t *testing.T) {
	const gadgets = 10_000
	for _, shape := range shapes {
		t.Run(shape.name, func(t *testing.T) {
			p := repeat(shape.shared, shape.gadget, gadgets).problem()
			got, err := p.Certain(t.Context(), func(a Atom) bool { return a+1 < stride*(gadgets+1) })
			if err != nil || len(got) != shape.certain*gadgets {
				t.Errorf("got %d atoms, %v, want %d", len(got), err, shape.certain*gadgets)
			}

			clauses := make([]int32, p.Len())
			for c := range clauses {
				clauses[c] = int32(c)
			}
			s := newPart(p).load(t.Context(), clauses, nil)
			s.stop = 100 * int64(p.Len())
			candidates := make([]Atom, len(s.atoms))
			for a := range candidates {
				candidates[a] = Atom(a)
			}
			if s.solve(t.Context()) != satisfied || s.settle(t.Context(), candidates) != satisfied {
				t.Errorf("more than %d steps for %d clauses", s.stop, p.Len())
			}
		})
	}
}

func TestCoreOfALargeComponentIsSmall(t *testing.T) {
	f := repeat(shapes[3].shared, shapes[3].gadget, 10_000)
	f = append(f, cnf{{4}, {-4, 5, 6}, {-5, 6, 1}, {-5, 6, -1}, {5, -6}, {-5, -6}}...)
	_, err := f.problem().Certain(t.Context(), all)
	if unsatisfiable, ok := errors.AsType[*Unsatisfiable](err); !ok || len(unsatisfiable.Clauses) != 6 {
		t.Errorf("got %v, want 6 clauses", err)
	}
}

func BenchmarkCertain(b *testing.B) {
	run := func(name string, p *Problem) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := p.Certain(b.Context(), all); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	var tiny Problem
	for i := range Atom(500_000) {
		tiny.Add(nil, []Atom{3 * i, 3*i + 1})
		tiny.Add([]Atom{3 * i}, []Atom{3*i + 2})
		tiny.Add([]Atom{3*i + 1}, []Atom{3*i + 2})
	}
	run("tiny components", &tiny)
	for _, shape := range shapes {
		run(shape.name, repeat(shape.shared, shape.gadget, 100_000).problem())
	}
}
