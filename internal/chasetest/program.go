package chasetest

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Program is stratified rules in the whole language, with tables and a query. Its answers can be found in full.
type Program struct {
	// Positional is the rules and the query in DLGP. Named says the same, with many columns in braces.
	Positional, Named Statements
	Tables            []Table
}

// Statements is rules, a line each, and a query.
type Statements struct{ Rules, Query string }

// GoString is how rapid shows a failing program.
func (p Program) GoString() string {
	text := "\n" + p.Named.Rules + p.Named.Query + "\n"
	for _, t := range p.Tables {
		text += strings.Join(t.Setup(t.Predicate.Name), ";\n") + ";\n"
	}
	return text
}

// Outcome returns what the program entails on its tables as they are now, the query's Answer included.
func (p Program) Outcome(t rapid.TB) Outcome {
	theory := Parse(t, p.Positional.Rules+p.Positional.Query)
	var rows []logic.Atom
	for _, table := range p.Tables {
		for _, row := range table.Rows {
			rows = append(rows, logic.Atom{Predicate: table.Predicate, Args: row})
		}
	}
	return Stratified(slices.Concat(theory.Rules, Questions(theory.Queries[0])), rows)
}

// Programs generates programs in which each predicate reads earlier ones, and now and then itself.
func Programs() *rapid.Generator[Program] {
	return rapid.Custom(func(t *rapid.T) Program {
		d, g := Dice{t}, &programmer{}
		g.store(d, g.declare(place{sort: names}, place{sort: numbers}))
		g.store(d, g.declare(place{sort: names}, place{sort: names}))
		g.store(d, g.declare(place{sort: Pick(d, names, numbers)}, place{sort: names}, place{sort: numbers}))
		Several(d, 2, 7, g.predicate)
		if d.OneIn(10) {
			g.write("!", "!", g.body(d, g.relations, 2))
		}
		g.query(d)
		return g.Program
	})
}

type programmer struct {
	Program
	relations []*relation
}

// sort says what a place holds. Quotients are rounded, so nothing more is computed from them.
type sort int

const (
	names sort = iota
	numbers
	quotients
)

// place is an argument of a relation, or a variable of a body.
type place struct {
	sort      sort
	mayInvent bool
}

type relation struct {
	name   string
	places []place
	// hasNames is set if a table or a head has named the columns.
	hasNames bool
}

func (g *programmer) declare(places ...place) *relation {
	r := &relation{name: fmt.Sprint("p", len(g.relations)), places: places}
	g.relations = append(g.relations, r)
	return r
}

// store gives a relation a table, and sometimes facts as well.
func (g *programmer) store(d Dice, r *relation) {
	t := Table{Predicate: logic.Predicate{Name: r.name, Arity: len(r.places)}}
	for _, p := range r.places {
		if p.sort == names {
			t.Types = append(t.Types, "text")
		} else {
			t.Types = append(t.Types, Pick(d, "integer", "bigint", "numeric(8,2)"))
		}
	}
	Several(d, 2, 7, func(d Dice) bool {
		t.Rows = append(t.Rows, t.Row(d))
		return true
	})
	for range Pick(d, 0, 0, 0, 2) {
		fact := logic.Atom{Predicate: t.Predicate, Args: Pick(d, t.fact(d), t.Rows[0])}.String() + ".\n"
		g.Positional.Rules += fact
		g.Named.Rules += fact
	}
	r.hasNames = true
	g.Tables = append(g.Tables, t)
}

func (g *programmer) write(positional, named string, b *body) {
	g.Positional.Rules += positional + " :- " + strings.Join(b.positional, ", ") + ".\n"
	g.Named.Rules += named + " :- " + strings.Join(b.named, ", ") + ".\n"
}

// rule writes one for a relation.
func (g *programmer) rule(d Dice, r *relation, args []string, b *body) {
	g.write(r.positional(args), r.named(d, args), b)
}

// predicate adds one with its rules, and returns its name.
func (g *programmer) predicate(d Dice) string {
	earlier := slices.Clip(g.relations)
	b := g.body(d, earlier, Pick(d, 1, 1, 2, 2, 3))
	var args []string
	var places []place
	switch roll := d.Roll(10); {
	case roll < 4:
		args, places = b.head(d)
	case roll < 8:
		args, places = b.aggregates(d)
	default:
		args, places = b.head(d)
		args, places = append(args, "E"), append(places, place{sort: Pick(d, names, names, numbers), mayInvent: true})
	}
	r := g.declare(places...)
	isQuotient := func(p place) bool { return p.sort == quotients }
	if d.OneIn(4) && !slices.ContainsFunc(places, isQuotient) {
		g.store(d, r)
	}
	if r.hasNames || d.OneIn(2) {
		r.hasNames = true
		g.write(r.positional(args), r.braced(args), b)
	} else {
		g.rule(d, r, args, b)
	}
	switch {
	case d.OneIn(4):
		g.anotherRule(d, r, earlier)
	case d.OneIn(3):
		g.recursion(d, r, earlier)
	}
	return r.name
}

func (g *programmer) anotherRule(d Dice, r *relation, earlier []*relation) {
	b := g.body(d, earlier, Pick(d, 1, 2))
	var args []string
	for _, wanted := range r.places {
		args = append(args, b.term(d, wanted.sort, func(p place) bool { return !p.mayInvent }))
	}
	g.rule(d, r, args, b)
}

// recursion has a relation read itself: to invent values without end, to follow p1, or to count up.
func (g *programmer) recursion(d Dice, r *relation, earlier []*relation) {
	b := &body{}
	from := make([]string, len(r.places))
	for i, p := range r.places {
		from[i] = b.fresh(p)
	}
	b.add(r.positional(from), r.named(d, from))
	to, last := slices.Clone(from), len(from)-1
	mayInvent := slices.ContainsFunc(r.places, func(p place) bool { return p.mayInvent })
	switch {
	case mayInvent && last > 0 && r.places[last].mayInvent && r.places[0].sort == r.places[last].sort:
		to[0], to[last], r.places[0].mayInvent = from[last], "E", true
	case mayInvent:
		return
	default:
		if r.places[0].sort == names {
			to[0] = b.fresh(r.places[0])
			edge := earlier[1].positional([]string{from[0], to[0]})
			b.add(edge, edge)
		}
		if r.places[last].sort == numbers {
			to[last] = b.fresh(r.places[last])
			step := fmt.Sprintf("%[1]s = %[2]s + 1, %[1]s < 4, %[1]s > -3", to[last], from[last])
			b.add(step, step)
		}
		if d.OneIn(3) {
			b.negate(d, Pick(d, earlier...))
		}
	}
	g.rule(d, r, to, b)
}

func (g *programmer) query(d Dice) {
	b := g.body(d, g.relations, Pick(d, 1, 1, 2))
	args, _ := b.head(d)
	if d.OneIn(3) {
		args, _ = b.aggregates(d)
	}
	head := "?(" + strings.Join(args, ", ") + ") :- "
	g.Positional.Query = head + strings.Join(b.positional, ", ") + "."
	g.Named.Query = head + strings.Join(b.named, ", ") + "."
}

func (r *relation) positional(args []string) string {
	return r.name + "(" + strings.Join(args, ", ") + ")"
}

// braced names each argument but _.
func (r *relation) braced(args []string) string {
	var pairs []string
	for i, arg := range args {
		if arg != "_" {
			pairs = append(pairs, columnName(i)+": "+arg)
		}
	}
	if pairs == nil {
		return r.positional(args)
	}
	return r.name + "{" + strings.Join(pairs, ", ") + "}"
}

// named returns an atom in braces, most of the times that it can be.
func (r *relation) named(d Dice, args []string) string {
	if !r.hasNames || d.OneIn(4) {
		return r.positional(args)
	}
	return r.braced(args)
}
