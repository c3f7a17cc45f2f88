package owlchain

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
)

// move is a transition between two states.
type move struct {
	from int
	role owllogic.Role
	to   int
}

// automaton accepts paths. State 0 is the start, and never accepts. A move along a role also takes
// the edges of the roles below it.
type automaton struct {
	accepts []bool
	moves   []move
}

func oneStep(r owllogic.Role) automaton {
	return automaton{accepts: []bool{false, true}, moves: []move{{0, r, 1}}}
}

// draft is an automaton under construction. It may skip between states, and accepts in state 1.
type draft struct {
	moves [][]move
	skips [][]int
}

const start, final = 0, 1

func (d *draft) state() int {
	d.moves, d.skips = append(d.moves, nil), append(d.skips, nil)
	return len(d.moves) - 1
}

// embed lets a copy of a lead from one state to another.
func (d *draft) embed(from int, a automaton, to int) {
	base := len(d.moves)
	for _, accepts := range a.accepts {
		if s := d.state(); accepts {
			d.skips[s] = append(d.skips[s], to)
		}
	}
	d.skips[from] = append(d.skips[from], base)
	for _, m := range a.moves {
		d.moves[base+m.from] = append(d.moves[base+m.from], move{base + m.from, m.role, base + m.to})
	}
}

// finish returns d without its skips, and without the states that only skips reach.
func (d *draft) finish() automaton {
	var a automaton
	states, numbers := []int{start}, map[int]int{start: 0}
	for from := 0; from < len(states); from++ {
		closure := d.closure(states[from])
		a.accepts = append(a.accepts, slices.Contains(closure, final))
		for _, s := range closure {
			for _, m := range d.moves[s] {
				if _, met := numbers[m.to]; !met {
					numbers[m.to], states = len(states), append(states, m.to)
				}
				a.moves = append(a.moves, move{from, m.role, numbers[m.to]})
			}
		}
	}
	return a
}

func (d *draft) closure(state int) []int {
	return slices.Collect(digraph.Walk(func(s int) []int { return d.skips[s] }, state))
}

// automaton returns the paths that imply r, by the construction of Horrocks and Sattler
// ("Decidability of SHIQ with complex role inclusion axioms"). Where chains are irregular or the
// automaton would be too large, it accepts fewer paths, and a gap says so.
func (p *Paths) automaton(r owllogic.Role) automaton {
	if !p.followed[r.Predicate] {
		return oneStep(r)
	}
	if a, built := p.automata[r]; built {
		return a
	}
	same := p.equivalents(r)
	if r != same[0] {
		return p.automaton(same[0])
	}
	if slices.Contains(p.building, r) {
		p.giveUp(p.via[len(p.via)-1], "these property chains are not regular")
		return oneStep(r)
	}
	if !p.spend(lookUpWork * len(p.above[r])) {
		return p.tooLarge(r)
	}
	p.building = append(p.building, r)
	d := &draft{}
	d.embed(d.state(), oneStep(r), d.state())
	below := roleSet{}
	for _, member := range same {
		for _, c := range p.chainsOf[member] {
			p.addChain(d, c, same)
		}
		for _, sub := range p.subs[member] {
			if p.followed[sub.Predicate] && !slices.Contains(same, sub) {
				below[sub] = true
			}
		}
	}
	for _, sub := range below.sorted() {
		p.embed(d, start, sub, final)
	}
	p.building = p.building[:len(p.building)-1]
	p.automata[r] = p.bounded(r, d)
	return p.automata[r]
}

// addChain adds a way through d for a chain that implies the roles in same. A chain that starts
// with one of those carries on a finished path, and one that ends so leads back to the start.
func (p *Paths) addChain(d *draft, c chain, same []owllogic.Role) {
	p.via = append(p.via, c)
	path, at, end := c.path, start, final
	if slices.Contains(same, path[0]) {
		path, at = path[1:], final
	}
	if slices.Contains(same, path[len(path)-1]) {
		path, end = path[:len(path)-1], start
	}
	for _, step := range path {
		next := d.state()
		p.embed(d, at, step, next)
		at = next
	}
	d.skips[at] = append(d.skips[at], end)
	p.via = p.via[:len(p.via)-1]
}

func (p *Paths) embed(d *draft, from int, r owllogic.Role, to int) {
	if a := p.automaton(r); len(d.moves) <= maxStates {
		d.embed(from, a, to)
	}
}

// Automata can grow exponentially with the chains. These bound one of them before it is reduced.
const (
	maxStates = 2000
	maxMoves  = 20000
)

func (p *Paths) bounded(r owllogic.Role, d *draft) automaton {
	if len(d.moves) <= maxStates {
		if a := d.finish(); len(a.moves) <= maxMoves && p.spend(len(a.accepts)*len(a.moves)) {
			return p.reduce(a, wholePath)
		}
	}
	return p.tooLarge(r)
}

func (p *Paths) tooLarge(r owllogic.Role) automaton {
	below := p.subs.reach(r)
	c := p.chains[slices.IndexFunc(p.chains, func(c chain) bool { return below[c.role] })]
	c.role = r
	p.giveUp(c, "the property chains that imply "+r.Predicate.LocalName()+" are too many")
	return oneStep(r)
}
