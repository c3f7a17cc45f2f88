package proof

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/logic"
)

// The random rules speak of p0 to p3, r0 and r1, and of two constants: 16 ground atoms.
var universe = strings.Fields("p0(a) p0(b) p1(a) p1(b) p2(a) p2(b) p3(a) p3(b) " +
	"r0(a,a) r0(a,b) r0(b,a) r0(b,b) r1(a,a) r1(a,b) r1(b,a) r1(b,b)")

func randomRules(r *rand.Rand, invent bool) string {
	atom := func(terms string) string {
		term := func() byte { return terms[r.IntN(len(terms))] }
		if r.IntN(3) > 0 {
			return fmt.Sprintf("p%d(%c)", r.IntN(4), term())
		}
		return fmt.Sprintf("r%d(%c, %c)", r.IntN(2), term(), term())
	}
	var b strings.Builder
	for range 5 + r.IntN(10) {
		body, terms := fmt.Sprintf("p%d(X)", r.IntN(4)), "XXXXa"
		if r.IntN(2) == 0 {
			body, terms = fmt.Sprintf("r%d(X, Y)", r.IntN(2)), "XXYYb"
		}
		if r.IntN(2) == 0 {
			body += ", " + atom(terms)
		}
		head := []string{"!"}
		if r.IntN(12) > 0 {
			head = make([]string, 1+r.IntN(5)/2)
			for i := range head {
				if head[i] = atom(terms); invent && r.IntN(3) == 0 {
					head[i] = fmt.Sprintf("r%d(X, Z), %s", r.IntN(2), atom("ZZX"))
				}
			}
		}
		fmt.Fprintf(&b, "%s :- %s.\n", strings.Join(head, " | "), body)
	}
	return b.String()
}

// smallModels returns the atoms of universe, as bits, that all models over a and b share,
// and whether there is such a model.
func smallModels(q question) (shared uint16, exists bool) {
	constants := []logic.Term{logic.Name("a"), logic.Name("b")}
	bits := func(atoms []logic.Atom, choice int) (set uint16) {
		values := substitution{logic.Var("X"): constants[choice&1], logic.Var("Y"): constants[choice>>1&1], logic.Var("Z"): constants[choice>>2]}
		for _, a := range atoms {
			set |= 1 << slices.Index(universe, strings.ReplaceAll(values.apply(a).String(), " ", ""))
		}
		return set
	}
	type clause struct {
		body uint16
		head []uint16
	}
	var clauses []clause
	for _, row := range q.rows {
		clauses = append(clauses, clause{head: []uint16{bits([]logic.Atom{row.Atom}, 0)}})
	}
	for _, r := range q.rules {
		for choice := range 4 {
			c := clause{body: bits(r.Body, choice)}
			for _, alternative := range r.Head {
				c.head = append(c.head, bits(alternative, choice), bits(alternative, choice+4))
			}
			clauses = append(clauses, c)
		}
	}
	shared = 1<<16 - 1
	for model := range 1 << 16 {
		holds := func(set uint16) bool { return uint16(model)&set == set }
		if !slices.ContainsFunc(clauses, func(c clause) bool { return holds(c.body) && !slices.ContainsFunc(c.head, holds) }) {
			shared, exists = shared&uint16(model), true
		}
	}
	return shared, exists
}

// Whatever is proved passes Check and holds in all small models. Where no values are invented those
// are all the models, so the converse holds too.
func TestRandomRules(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	splits, inventions := 0, 0
	for round := range 400 {
		invent := round%2 == 1
		rules := randomRules(r, invent)
		rows := fmt.Sprintf("%s. %s. %s.", universe[r.IntN(8)], universe[r.IntN(16)], universe[r.IntN(16)])
		q := ask(t, rules, rows, "!")
		shared, consistent := smallModels(q)
		for i, goal := range append([]string{"!"}, universe...) {
			if i > 0 && !consistent {
				break
			}
			q.goal = ask(t, "", "", goal).goal
			follows := !consistent || i > 0 && shared>>(i-1)&1 == 1
			program := compile(q.theory(), q.rows, q.goal.atom)
			p, err := newChase(program, program.rows, &budget{ctx: t.Context(), limit: 30_000}).prove()
			if err == nil {
				err = errors.Join(Check(p, q.theory(), q.rows, q.goal), p.WriteDot(io.Discard))
				splits += strings.Count(text(t, p), "in every case")
				inventions += strings.Count(text(t, p), "where ")
				whole := text(t, p)
				if p.Conceal(); text(t, p) != whole {
					t.Fatalf("%sno rule has _, but\n%swas concealed as\n%s", rules, whole, text(t, p))
				}
			}
			unproved := errors.Is(err, ErrNotFound) && (invent || !follows) || errors.Is(err, ErrTooLarge) && invent
			if proved := err == nil && follows; !proved && !unproved {
				t.Fatalf("%s%s\n%s follows: %t, but got %v", rules, rows, goal, follows, err)
			}
		}
	}
	if splits < 50 || inventions < 20 {
		t.Errorf("the rules are too easy: %d splits and %d invented values", splits, inventions)
	}
}
