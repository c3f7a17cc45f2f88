package chasetest

import (
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Fragment says what generated rules may use, beyond guarded rules with constants and constraints.
type Fragment struct {
	Disjunction bool
	// Unguarded allows any body, transitivity among them.
	Unguarded bool
	// Small keeps to a few narrow rules, for algorithms that explode.
	Small bool
	// Equality, if set, adds rules with an equality in the head. It cannot go with Disjunction.
	Equality Equality
}

// String names the fragment, for the name of a test.
func (f Fragment) String() string {
	name := "guarded"
	if f.Unguarded {
		name = "unguarded"
	}
	if f.Disjunction {
		name += "-disjunctive"
	}
	if f.Equality != "" {
		name += "-" + string(f.Equality)
	}
	if f.Small {
		name += "-small"
	}
	return name
}

// Case is rules, ground facts, and a query that has a fair chance of an answer.
type Case struct {
	Rules, Facts []*logic.Rule
	Query        *logic.Query
}

// GoString is how rapid shows a failing case.
func (c Case) GoString() string { return "\n" + Text(c.All()) + c.Query.String() }

// All returns the rules and then the facts.
func (c Case) All() []*logic.Rule { return slices.Concat(c.Rules, c.Facts) }

// Cases generates cases in which invented values tend to matter: there are few predicates, and a
// body most often takes up what an earlier head gave.
func Cases(f Fragment) *rapid.Generator[Case] {
	return rapid.Custom(func(t *rapid.T) Case {
		d, g := Dice{t}, &generator{Fragment: f}
		var c Case
		c.Facts = Several(d, 2, 7, g.fact)
		c.Rules = []*logic.Rule{g.existential(d)}
		if f.Small {
			c.Rules = append(c.Rules, Several(d, 2, 4, g.rule)...)
		} else {
			c.Rules = append(c.Rules, Several(d, 3, 10, g.rule)...)
		}
		c.Query = query(d, c.All())
		if f.Equality != "" {
			c.Rules = append(c.Rules, Several(d, 1, 2, g.equality)...)
		}
		return c
	})
}

// generator names variables by their role: E and F are existential, N and M are meant to take
// invented values, and the others older ones.
type generator struct {
	Fragment
	// given lists the facts and head atoms so far, and invented those with one of the first four.
	given, invented []logic.Atom
	// cases lists an atom of each alternative that no rule has taken up yet.
	cases []logic.Atom
}

func isNew(t logic.Term) bool {
	return t.IsVar() && slices.Contains([]string{"E", "F", "N", "M"}, t.Text)
}

func without(vars []logic.Term, unwanted func(logic.Term) bool) []logic.Term {
	return slices.DeleteFunc(slices.Clone(vars), unwanted)
}

func isOld(t logic.Term) bool { return !isNew(t) }

func constant(d Dice) logic.Term {
	return Pick(d, logic.Name("k"), logic.Typed("1", logic.XSD+"integer"), logic.Typed("2", logic.XSD+"integer"), logic.Name("m"))
}

func terms(names string) []logic.Term {
	var vars []logic.Term
	for name := range strings.FieldsSeq(names) {
		vars = append(vars, logic.Var(name))
	}
	return vars
}

// predicate returns any predicate of at most the given arity.
func (g *generator) predicate(d Dice, most int) logic.Predicate {
	names := [][]string{{"z"}, {"a", "b", "c", "d"}, {"r", "s", "u"}, {"t", "w"}}
	if g.Small {
		most = min(most, 2)
	}
	arity := min(most, Pick(d, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 0))
	return logic.Predicate{Name: Pick(d, names[arity]...), Arity: arity}
}

// known returns an atom over the variables that can most often be matched by now.
func (g *generator) known(d Dice, vars []logic.Term) logic.Atom {
	roll := d.Roll(10)
	if roll == 9 {
		return atom(d, g.predicate(d, 3), vars)
	}
	model := Pick(d, g.given...)
	if roll < 7 && g.invented != nil && slices.ContainsFunc(vars, isNew) {
		model = Pick(d, g.invented...)
	}
	a := atom(d, model.Predicate, without(vars, isNew))
	for i, t := range model.Args {
		if news := without(vars, isOld); isNew(t) && len(news) > 0 && !d.OneIn(10) {
			a.Args[i] = news[strings.Index("ENFM", t.Text)/2%len(news)]
		}
	}
	return a
}

// atom applies p to the variables, most often to different ones, and now and then to a constant.
func atom(d Dice, p logic.Predicate, vars []logic.Term) logic.Atom {
	a, unused := logic.Atom{Predicate: p}, slices.Clone(vars)
	for range p.Arity {
		switch {
		case len(vars) == 0 || d.OneIn(16):
			a.Args = append(a.Args, constant(d))
		case len(unused) == 0 || d.OneIn(8):
			a.Args = append(a.Args, Pick(d, vars...))
		default:
			i := d.Roll(len(unused))
			a.Args, unused = append(a.Args, unused[i]), slices.Delete(unused, i, i+1)
		}
	}
	return a
}

func (g *generator) fact(d Dice) *logic.Rule {
	return &logic.Rule{Head: [][]logic.Atom{{g.give(atom(d, g.predicate(d, 3), nil))}}}
}

func (g *generator) body(d Dice) []logic.Atom {
	body := []logic.Atom{g.known(d, terms(Pick(d, "X Y Z N M", "X Y Z N M", "X Y Z M N", "X Y Z N")))}
	vars := variables(body...)
	if g.Unguarded && d.OneIn(3) {
		vars = append(vars, terms("U N")...)
		return append(body, g.known(d, vars), g.known(d, append(vars, terms("V M")...)))[:2+d.Roll(2)]
	}
	for range Pick(d, 0, 0, 0, 1, 1, 2) {
		body = append(body, g.known(d, vars))
	}
	return body
}

func (g *generator) give(a logic.Atom) logic.Atom {
	if g.given = append(g.given, a); slices.ContainsFunc(a.Args, isNew) {
		g.invented = append(g.invented, a)
	}
	return a
}

// conjunction returns one head atom over the variables. Half of them come back to older values.
func (g *generator) conjunction(d Dice, vars []logic.Term) []logic.Atom {
	if d.OneIn(2) {
		vars = without(vars, isNew)
	}
	return []logic.Atom{g.give(atom(d, g.predicate(d, max(1, len(vars))+d.Roll(2)), vars))}
}

// inventing returns head atoms over the variables and some existential ones.
func (g *generator) inventing(d Dice, vars []logic.Term) []logic.Atom {
	fresh := terms(Pick(d, "E", "E", "E", "E F"))
	if g.Small {
		fresh = fresh[:1]
	}
	var atoms []logic.Atom
	for i := range Pick(d, 1, 2, 2, 3) {
		p := g.predicate(d, 3)
		if i == 0 && p.Arity < 2 && !d.OneIn(4) {
			p = logic.Predicate{Name: Pick(d, "r", "s", "u"), Arity: 2}
		}
		a := atom(d, p, slices.Concat(vars, fresh))
		if p.Arity > 0 && !slices.Contains(a.Args, fresh[0]) && !d.OneIn(6) {
			a.Args[d.Roll(p.Arity)] = Pick(d, fresh...)
		}
		atoms = append(atoms, g.give(a))
	}
	return atoms
}

func (g *generator) existential(d Dice) *logic.Rule {
	body := []logic.Atom{atom(d, Pick(d, g.given...).Predicate, terms("X Y Z"))}
	return &logic.Rule{Body: body, Head: [][]logic.Atom{g.inventing(d, variables(body...))}}
}

func (g *generator) rule(d Dice) *logic.Rule {
	if d.OneIn(8) {
		return g.property(d)
	}
	if len(g.cases) > 0 && d.OneIn(2) {
		return g.closeCase(d)
	}
	r := &logic.Rule{}
	if !d.OneIn(20) {
		if r.Body = g.body(d); d.OneIn(12) {
			r.Body = append(r.Body, atom(d, g.predicate(d, 2), variables(r.Body...)))
			return r
		}
	}
	alternatives := 1
	if g.Disjunction {
		alternatives = Pick(d, 1, 1, 1, 1, 1, 2, 2, 3)
	}
	for range alternatives {
		switch vars := variables(r.Body...); {
		case d.OneIn(3):
			r.Head = append(r.Head, g.inventing(d, vars))
		case d.OneIn(6):
			r.Head = append(r.Head, append(g.conjunction(d, vars), g.conjunction(d, vars)...))
		default:
			r.Head = append(r.Head, g.conjunction(d, vars))
		}
		if alternatives > 1 {
			g.cases = append(g.cases, r.Head[len(r.Head)-1][0])
		}
	}
	return r
}

// closeCase returns a rule that rules an alternative out, or lets it end where others do.
func (g *generator) closeCase(d Dice) *logic.Rule {
	r := &logic.Rule{Body: []logic.Atom{g.cases[0]}}
	g.cases = g.cases[1:]
	switch old := without(variables(r.Body...), isNew); {
	case d.OneIn(6):
	case len(old) > 0 && !d.OneIn(4):
		r.Head = [][]logic.Atom{{atom(d, logic.Predicate{Name: "anyway", Arity: 1}, old)}}
	default:
		r.Head = [][]logic.Atom{{{Predicate: logic.Predicate{Name: "somehow"}}}}
	}
	return r
}

// property returns an inclusion, an inverse or a transitivity.
func (g *generator) property(d Dice) *logic.Rule {
	pair := func(name, args string) logic.Atom {
		return logic.Atom{Predicate: logic.Predicate{Name: name, Arity: 2}, Args: terms(args)}
	}
	p, q := Pick(d, "r", "s", "u"), Pick(d, "r", "s", "u")
	if g.Unguarded && d.OneIn(2) {
		return &logic.Rule{Head: [][]logic.Atom{{pair(p, "X Z")}}, Body: []logic.Atom{pair(p, "X Y"), pair(p, "Y Z")}}
	}
	return &logic.Rule{Head: [][]logic.Atom{{pair(p, Pick(d, "X Y", "Y X"))}}, Body: []logic.Atom{pair(q, "X Y")}}
}
