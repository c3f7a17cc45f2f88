package proof

import (
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sat"
)

// support returns, in ascending order, few instances that together entail the goal.
func (c *chase) support() ([]int32, error) {
	if c.certain(c.target) {
		return c.withCertainPremises([]int32{c.reason(c.target)})
	}
	if err := c.err(); err != nil {
		return nil, err
	}
	if c.target == noFact {
		return nil, ErrNotFound
	}
	// A fact may become certain after its consequences were drawn, so there may yet be a proof
	// without cases. It is the better one.
	for _, withCases := range []bool{false, true} {
		e := c.encode(withCases)
		_, err := e.problem.Certain(c.ctx, func(sat.Atom) bool { return false })
		if unsatisfiable, ok := errors.AsType[*sat.Unsatisfiable](err); ok {
			core := lists.Pick(e.owners, unsatisfiable.Clauses)
			return c.withCertainPremises(slices.DeleteFunc(core, func(i int32) bool { return i == noInstance }))
		} else if err != nil {
			return nil, err
		}
	}
	return nil, ErrNotFound
}

// reason returns the instance that made a fact certain.
func (c *chase) reason(f fact) int32 { return c.origins[f].instances[len(c.origins[f].instances)-1] }

// withCertainPremises adds the instances that derive the certain premises of others.
func (c *chase) withCertainPremises(instances []int32) ([]int32, error) {
	reasons := func(i int32) []int32 {
		var found []int32
		for _, f := range c.premisesOf(c.instances[i]) {
			if c.certain(f) {
				found = append(found, c.reason(f))
			}
		}
		return found
	}
	var all []int32
	for i := range digraph.Walk(reasons, instances...) {
		all = append(all, i)
		if len(all) > maxSteps {
			return nil, ErrTooLarge
		}
	}
	c.spend(factCost * len(all))
	slices.Sort(all)
	return all, nil
}

const noInstance = -1

// encoding is a set of clauses that has no model if the instances in it entail the goal.
type encoding struct {
	problem sat.Problem
	owners  []int32 // by clause: its instance
	atoms   map[fact]sat.Atom
	next    sat.Atom
}

func (e *encoding) add(owner int32, body, head []sat.Atom) {
	e.problem.Add(body, head)
	e.owners = append(e.owners, owner)
}

func (e *encoding) newAtom() sat.Atom {
	e.next++
	return e.next - 1
}

func (e *encoding) atomsOf(facts ...fact) []sat.Atom {
	atoms := make([]sat.Atom, len(facts))
	for i, f := range facts {
		if _, known := e.atoms[f]; !known {
			e.atoms[f] = e.newAtom()
		}
		atoms[i] = e.atoms[f]
	}
	return atoms
}

// encode works backwards from the goal and falsum, as far as the certain facts.
func (c *chase) encode(withCases bool) *encoding {
	e := &encoding{atoms: map[fact]sat.Atom{}}
	queue := []fact{c.target}
	if withCases {
		queue = append(queue, falsumFact)
	}
	for _, f := range queue {
		e.add(noInstance, e.atomsOf(f), nil)
	}
	seenFact, seenInstance := make([]bool, len(c.facts)), make([]bool, len(c.instances))
	for ; len(queue) > 0 && c.ctx.Err() == nil; queue = queue[1:] {
		f := queue[0]
		if seenFact[f] {
			continue
		}
		seenFact[f] = true
		if c.certain(f) {
			e.add(c.reason(f), nil, e.atomsOf(f))
			continue
		}
		for _, i := range c.origins[f].instances {
			if in := c.instances[i]; !seenInstance[i] && (withCases || len(in.rule.head) == 1) {
				seenInstance[i] = true
				c.encodeInstance(e, i)
				queue = append(queue, c.premisesOf(in)...)
			}
		}
	}
	c.spend(factCost*e.problem.Len() + len(c.facts)/32)
	return e
}

func (c *chase) encodeInstance(e *encoding, i int32) {
	in := c.instances[i]
	head := make([]sat.Atom, len(in.rule.head))
	for n := range head {
		atoms := e.atomsOf(c.alternative(in, n)...)
		head[n] = atoms[0]
		if len(atoms) > 1 {
			head[n] = e.newAtom()
			for _, a := range atoms {
				e.add(i, head[n:n+1], []sat.Atom{a})
			}
		}
	}
	e.add(i, e.atomsOf(c.premisesOf(in)...), head)
}
