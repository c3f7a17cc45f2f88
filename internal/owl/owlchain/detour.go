package owlchain

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/logic"
)

// maxDetourRules bounds the rules for the detours of one property.
const maxDetourRules = 20000

// detours derives a role between two named individuals whose path leads through unnamed ones. Having
// left a named individual, a path either comes back the way it went, or steps to a constant.
type detours struct {
	*output
	edges edges
	role  owllogic.Role
	paths automaton
	// limit is the length past which the output is not to grow.
	limit int
}

// addDetours adds the rules for the role that c implies.
func (p *Paths) addDetours(o *output, e edges, c chain) {
	o.origin = c.rule
	d := detours{output: o, edges: e, role: p.equivalents(c.role)[0], paths: p.automaton(c.role), limit: min(maxRules, len(o.rules)+maxDetourRules)}
	transitive := slices.ContainsFunc(p.chainsOf[c.role], func(c chain) bool { return slices.Equal(c.path, []owllogic.Role{c.role, c.role}) })
	if transitive && !slices.ContainsFunc(d.paths.moves, func(m move) bool { return m.role != d.role }) {
		d.ofTransitive()
		return
	}
	d.throughLoops()
	for _, constant := range e.constants() {
		d.throughConstant(constant)
	}
	if d.full() {
		p.giveUp(c, "the property chains that imply "+c.role.Predicate.LocalName()+" are too many")
	}
}

func (d detours) full() bool { return len(d.rules) > d.limit }

// ofTransitive serves a role whose paths are just its own edges. The guarded instances of
// transitivity then do, with no helper.
func (d detours) ofTransitive() {
	r := d.role
	if slices.ContainsFunc(d.edges.down, func(down roleSet) bool { return down[r] && down[r.Inverse()] }) {
		d.add(r.Atom(x, x), r.Atom(x, y), r.Atom(y, x))
	}
	for _, c := range d.edges.constants() {
		for _, r := range []owllogic.Role{r, r.Inverse()} {
			if d.edges.toConstant[c][r] {
				d.add(r.Atom(x, c), r.Atom(x, y), r.Atom(y, c))
			}
		}
	}
}

// throughConstant joins those who reach the constant in some state with those it reaches from there.
func (d detours) throughConstant(c logic.Term) {
	meets := make([]bool, len(d.paths.accepts))
	var reversed []move
	for _, m := range d.paths.moves {
		meets[m.to] = meets[m.to] || d.edges.toConstant[c][m.role]
		meets[m.from] = meets[m.from] || d.edges.toConstant[c][m.role.Inverse()]
		reversed = append(reversed, move{m.to, m.role.Inverse(), m.from})
	}
	for state := range meets {
		if !meets[state] || d.full() {
			continue
		}
		only := make([]bool, len(meets))
		only[state] = true
		before := d.follow(d.role.Predicate.LocalName(), automaton{only, d.paths.moves}, target{term: c})
		after := d.follow(d.role.Predicate.LocalName(), automaton{only, reversed}, target{term: c})
		for end, accepts := range d.paths.accepts {
			if accepts {
				d.addNamed(d.role.Atom(x, y), owllogic.Apply(before(start), x), owllogic.Apply(after(end), y))
			}
		}
	}
}

// loop is a path from an individual back to itself that takes the automaton between two states.
type loop struct{ from, to int }

func (d detours) helper(stem string, arity int, states ...int) logic.Predicate {
	return owllogic.Helper(stem+d.role.Predicate.LocalName(), fmt.Sprint(d.role, states), arity)
}

func (d detours) loopAtom(l loop, at logic.Term) logic.Atom {
	return owllogic.Apply(d.helper("loop-", 1, l.from, l.to), at)
}

// throughLoops runs the automaton over named individuals, where a loop counts as one more move.
// The rest of a path from the start state is the role itself.
func (d detours) throughLoops() {
	loops := d.loops()
	if len(loops) == 0 {
		return
	}
	rest := func(state int, from, to logic.Term) logic.Atom {
		if state == start {
			return d.role.Atom(from, to)
		}
		return owllogic.Apply(d.helper("rest-", 2, state), from, to)
	}
	step := func(from int, edge logic.Atom, to int, at logic.Term) {
		d.addNamed(rest(from, x, z), edge, rest(to, at, z))
		if d.paths.accepts[to] {
			d.addNamed(rest(from, x, at), edge)
		}
	}
	for _, m := range d.paths.moves {
		step(m.from, m.role.Atom(x, y), m.to, y)
	}
	for _, l := range loops {
		step(l.from, d.loopAtom(l, x), l.to, x)
	}
}

// loops defines the loops that can occur, and returns them unless none goes down to a child.
func (d detours) loops() []loop {
	var loops []loop
	found := map[loop]bool{}
	define := func(l loop, body ...logic.Atom) {
		d.add(d.loopAtom(l, x), body...)
		if !found[l] {
			found[l], loops = true, append(loops, l)
		}
	}
	returns := d.returns()
	if len(returns) == 0 {
		return nil
	}
	// around defines the loops that go down to a child, do what inner does there, and come back.
	around := func(inner loop, there ...logic.Atom) {
		for _, pair := range returns[inner] {
			down, up := pair[0], pair[1]
			define(loop{down.from, up.to}, append([]logic.Atom{down.role.Atom(x, y), up.role.Atom(y, x)}, there...)...)
		}
	}
	for state := range d.paths.accepts {
		around(loop{state, state})
	}
	for _, m := range d.paths.moves {
		if d.edges.self[m.role] {
			define(loop{m.from, m.to}, m.role.Atom(x, x))
		}
	}
	for i := 0; i < len(loops) && !d.full(); i++ {
		l := loops[i]
		around(l, d.loopAtom(l, y))
		for _, other := range loops[:i+1] {
			for _, pair := range [][2]loop{{l, other}, {other, l}} {
				if first, second := pair[0], pair[1]; first.to == second.from && first.from != first.to && second.from != second.to {
					define(loop{first.from, second.to}, d.loopAtom(first, x), d.loopAtom(second, x))
				}
			}
		}
	}
	return loops
}

// returns lists the pairs of moves that can go down an edge and up it again, by the states between them.
func (d detours) returns() map[loop][][2]move {
	returns, seen := map[loop][][2]move{}, map[[2]move]bool{}
	for _, roles := range d.edges.down {
		for _, down := range d.paths.moves {
			if !roles[down.role] {
				continue
			}
			for _, up := range d.paths.moves {
				if pair := [2]move{down, up}; roles[up.role.Inverse()] && !seen[pair] {
					seen[pair] = true
					returns[loop{down.to, up.from}] = append(returns[loop{down.to, up.from}], pair)
				}
			}
		}
	}
	return returns
}
