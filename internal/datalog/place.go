package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Place prepares a program for a cluster. It says where each relation's rows go, and cuts each rule
// into steps that every worker can run on its own rows: in one step, all atoms that are not on
// every worker are sharded by one variable. Rows move only between steps. A guarded rule becomes a
// chain of semi-joins on its guard.
//
// It sets the Placement of the program's relations in place, and is the last pass.
func Place(p *Program) *Program {
	votes := map[*Relation][]int{}
	for _, r := range p.Relations() {
		votes[r] = make([]int, r.Arity)
	}
	for _, r := range p.Rules {
		if v, ok := busiest(r.Body, func(a Atom) bool { return a.Relation.Rows == nil }); ok {
			for _, a := range r.Body {
				if i := slices.Index(a.Args, v); i >= 0 {
					votes[a.Relation][i]++
				}
			}
		}
	}
	isOutput := p.isOutput()
	for r, count := range votes {
		r.Placement = placementOf(r, count, isOutput[r])
	}
	l := &placing{moved: map[move]*Relation{}}
	for _, r := range p.Rules {
		l.rule(r)
	}
	return p.withRules(l.rules)
}

// placementOf shards a relation by the column that most joins use. An output is sharded like its
// result table, by its first value, so that it need not move to be published.
func placementOf(r *Relation, votes []int, isOutput bool) Placement {
	if r.Table != nil {
		for i, v := range r.Values {
			if own := r.Table.Placement; own.Sharded && v.Shape == nil && v.Columns[0] == own.Column && r.Table.Columns[own.Column].Read == AsIs {
				return Placement{Sharded: true, Column: i}
			}
		}
		return Placement{Replicated: r.Table.Placement.Replicated}
	}
	best := -1
	for i, t := range r.Types {
		if t.Kind != Tag && (best < 0 || !isOutput && votes[i] > votes[best]) {
			best = i
		}
	}
	if r.Rows != nil || best < 0 {
		return Placement{Replicated: true}
	}
	return Placement{Sharded: true, Column: best}
}

func isSpread(a Atom) bool { return !a.Relation.Placement.Replicated }

// isShardedBy reports whether the atom's rows lie where the value of v says.
func isShardedBy(a Atom, v logic.Term) bool {
	return a.Relation.Placement.Sharded && a.Args[a.Relation.Placement.Column] == v
}

// busiest returns the variable, other than a tag, that joins the most of the atoms that count.
func busiest(body []Atom, counts func(Atom) bool) (logic.Term, bool) {
	var best logic.Term
	most := 0
	for _, v := range Variables(body...) {
		atoms, settled := 0, 0
		for _, a := range body {
			if counts(a) && a.Has(v) {
				atoms++
				if isShardedBy(a, v) {
					settled++
				}
			}
		}
		if score := 100*atoms + settled; atoms > 1 && score > most && typeIn(v, body).Kind != Tag {
			best, most = v, score
		}
	}
	return best, most > 0
}

type placing struct {
	rules []*Rule
	moved map[move]*Relation
}

// move identifies a copy of a relation that is sharded otherwise.
type move struct {
	relation *Relation
	column   int
	ofType   Type
}

func (l *placing) rule(r *Rule) {
	body := slices.DeleteFunc(slices.Clone(r.Body), func(a Atom) bool { return a.Not })
	negated := slices.DeleteFunc(slices.Clone(r.Body), isPositive)
	// step makes a relation of some atoms, with the variables that the others or the head still need.
	step := func(atoms, others []Atom) Atom {
		later := Variables(slices.Concat(others, negated, []Atom{r.Head})...)
		head := over(r.Head.Relation.Name+"_step", slices.DeleteFunc(Variables(atoms...), func(v logic.Term) bool { return !slices.Contains(later, v) }), atoms)
		l.rules = append(l.rules, r.with(head, atoms...))
		return head
	}

	for len(body)+len(negated) > 1 {
		spread := slices.DeleteFunc(slices.Clone(body), func(a Atom) bool { return !isSpread(a) })
		if len(spread) == 0 || len(spread) == 1 && spread[0].Relation.Placement.Sharded {
			break
		}
		v, joined := busiest(body, isSpread)
		if !joined { // a product, or a table that is not ours to join where it is
			i := slices.IndexFunc(body, spread[len(spread)-1].equal)
			body[i] = step([]Atom{body[i]}, slices.Delete(slices.Clone(body), i, i+1))
			body[i].Relation.Placement = Placement{Replicated: true}
			if len(spread) == 1 {
				body[i].Relation.Placement = placementOf(body[i].Relation, make([]int, len(body[i].Args)), false)
			}
			continue
		}
		var group, rest []Atom
		for _, a := range body {
			if isSpread(a) && a.Has(v) {
				group = append(group, l.shardedBy(a, v, typeIn(v, body)))
			} else {
				rest = append(rest, a)
			}
		}
		if !slices.ContainsFunc(rest, isSpread) {
			body = slices.Concat(group, rest)
			break
		}
		body = append([]Atom{step(group, rest)}, rest...)
		placeFor(body[0], body)
	}

	for len(negated) > 0 {
		a := negated[0]
		i := slices.IndexFunc(a.Args, func(t logic.Term) bool { return isVar(t) && typeIn(t, body).Kind != Tag })
		switch {
		case !isSpread(a):
		case i < 0: // only constants: its few rows go to every worker
			few := over(a.Relation.Name+"_few", Variables(a), []Atom{{Relation: a.Relation, Args: a.Args}})
			few.Relation.Placement = Placement{Replicated: true}
			l.rules = append(l.rules, r.with(few, Atom{Relation: a.Relation, Args: a.Args}))
			a = Atom{Relation: few.Relation, Args: few.Args, Not: true}
		default:
			v := a.Args[i]
			if slices.ContainsFunc(body, func(b Atom) bool { return isSpread(b) && !isShardedBy(b, v) }) || !slices.ContainsFunc(body, isSpread) {
				body = []Atom{step(body, nil)}
				body[0].Relation.Placement = Placement{Sharded: true, Column: slices.Index(body[0].Args, v)}
			}
			beside := body[slices.IndexFunc(body, isSpread)].Relation
			a = l.shardedBy(a, v, beside.Types[beside.Placement.Column])
		}
		body, negated = append(body, a), negated[1:]
	}
	l.rules = append(l.rules, r.with(r.Head, body...))
}

// placeFor shards a step's relation for the join that comes next.
func placeFor(step Atom, body []Atom) {
	votes := make([]int, len(step.Args))
	if v, ok := busiest(body, isSpread); ok && step.Has(v) {
		votes[slices.Index(step.Args, v)]++
	}
	step.Relation.Placement = placementOf(step.Relation, votes, false)
}

// shardedBy returns the atom on its relation, or on a copy, that is sharded by v as the given type.
// Workers agree on where a value lies only if they agree on its type.
func (l *placing) shardedBy(a Atom, v logic.Term, ofType Type) Atom {
	ofType.fits = 0
	if isShardedBy(a, v) && a.Relation.Types[a.Relation.Placement.Column] == ofType {
		return a
	}
	scan, kept := Atom{Relation: a.Relation, Args: numbered(len(a.Args))}, Atom{Not: a.Not}
	for i, t := range a.Args {
		if t == Any() && a.Relation.Table != nil {
			scan.Args[i] = t
		} else {
			kept.Args = append(kept.Args, t)
		}
	}
	column := slices.Index(kept.Args, v)
	key := move{a.Relation, column, ofType}
	moved := l.moved[key]
	if moved == nil || len(kept.Args) < len(a.Args) {
		head := over(a.Relation.Name+"_moved", Variables(scan), []Atom{scan})
		moved = head.Relation
		moved.Types[column], moved.Placement = ofType, Placement{Sharded: true, Column: column}
		l.rules = append(l.rules, &Rule{Head: head, Body: []Atom{scan}})
		if len(kept.Args) == len(a.Args) {
			l.moved[key] = moved
		}
	}
	return kept.on(moved)
}
