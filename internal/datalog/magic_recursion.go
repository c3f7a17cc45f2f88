package datalog

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// adorning restricts a recursive stratum for one asker, by the textbook method: each relation gets a
// copy for each set of bound arguments, and a relation of the values that are asked for there.
type adorning struct {
	*restricting
	stratum *Stratum
	adorned map[demand]adorned
}

type adorned struct {
	copy, asked *Relation
	bound       []int
}

func (a adorned) ask(args []logic.Term) Atom { return atomOf(a.asked, lists.Pick(args, a.bound)...) }

func (f *restricting) recursiveCopy(r *Relation, pattern []logic.Term, seeds *Relation) *Relation {
	bound := atomOf(r, pattern...).Positions(func(t logic.Term) bool { return t != Any() })
	m := &adorning{restricting: f, stratum: f.strata[r], adorned: map[demand]adorned{}}
	entry := m.adorn(r, bound)
	start := &Rule{Head: entry.ask(pattern)}
	if seeds != nil {
		start.Body = []Atom{{Relation: seeds, Args: Numbered(seeds.Arity)}}
	}
	f.rules = append(f.rules, start)
	return entry.copy
}

func (m *adorning) adorn(r *Relation, bound []int) adorned {
	key := demand{relation: r, pattern: fmt.Sprint(bound)}
	if known, ok := m.adorned[key]; ok {
		return known
	}
	// What is asked for may be no value of r's columns at all, so inferTypes finds its types.
	asked := &Relation{Name: r.Name + "_asked", Arity: len(bound), Restricted: true}
	own := adorned{copy: restrictedLike(r), asked: asked, bound: bound}
	m.adorned[key] = own
	for _, definition := range m.rulesFor(r, bound) {
		if len(m.stratum.Recursions(definition)) == 0 {
			body := m.body(definition.Body, &seed{atom: own.ask(definition.Head.Args)})
			m.rules = append(m.rules, definition.With(definition.Head.On(own.copy), body...))
			continue
		}
		for _, flat := range m.unfolded(definition) {
			body := m.recursiveBody(flat, own.ask(flat.Head.Args))
			m.rules = append(m.rules, flat.With(flat.Head.On(own.copy), body...))
		}
	}
	return own
}

// rulesFor returns r's rules. If r is the closure of a step, they walk from the bound end, so that
// only the paths from there are found, and not those from every value on the way.
func (m *adorning) rulesFor(r *Relation, bound []int) []*Rule {
	rules := m.definitions[r]
	step, isClosure := ClosureStep(r, rules)
	if !isClosure || m.stratum.Has(step) {
		return rules
	}
	base := slices.IndexFunc(rules, isCopy)
	walk := rules[1-base]
	first, second := r, step
	if bound[0] == 1 {
		first, second = step, r
	}
	x, y, z := logic.Var("X"), logic.Var("Y"), logic.Var("Z")
	return []*Rule{rules[base], walk.With(atomOf(r, x, z), atomOf(first, x, y), atomOf(second, y, z))}
}

// unfolded unfolds what a recursive rule reads from below, if that makes few rules, so that each
// round looks rows up in the tables themselves.
func (m *adorning) unfolded(r *Rule) []*Rule {
	rules := []*Rule{r}
	for next := 0; next < len(rules); {
		i := slices.IndexFunc(rules[next].Body, func(a Atom) bool {
			return !a.NeedsWhole() && a.Relation.IsDerived() && !m.strata[a.Relation].IsRecursive()
		})
		if i < 0 {
			next++
			continue
		}
		replacements := unfoldAll(rules[next], i, m.definitions[rules[next].Body[i].Relation])
		if len(rules[next].Body) > len(r.Body)+4 || len(rules)+len(replacements) > 16 {
			return []*Rule{r}
		}
		rules = slices.Replace(rules, next, next+1, replacements...)
	}
	return rules
}

// recursiveBody returns r's body on the copies, and adds the rules that ask for their rows.
func (m *adorning) recursiveBody(r *Rule, asked Atom) []Atom {
	done, rest := []Atom{asked}, r.Body
	isKnown := func(t logic.Term) bool { return t.IsVar() && occursIn(t, done) }
	isBound := func(t logic.Term) bool { return IsConstant(t) || isKnown(t) }
	// A recursive atom that is asked the same as the head has only rows that were asked for.
	isAskedImplied := false
	for {
		i := slices.IndexFunc(rest, func(a Atom) bool { return m.stratum.Has(a.Relation) && boundBy(a, isKnown) != nil })
		if i < 0 {
			i = slices.IndexFunc(rest, func(a Atom) bool { return a.IsPositive() && boundBy(a, isBound) != nil })
		}
		if i < 0 {
			break
		}
		a := rest[i]
		rest = lists.WithoutAt(rest, i)
		if m.stratum.Has(a.Relation) {
			target := m.adorn(a.Relation, boundBy(a, isBound))
			if ask := target.ask(a.Args); ask.Equal(asked) {
				isAskedImplied = true
			} else {
				m.rules = append(m.rules, r.With(ask, slices.Clone(done)...))
			}
			a = a.On(target.copy)
		}
		done = append(done, a)
	}
	if isAskedImplied {
		done = done[1:]
	}
	return append(done, rest...)
}
