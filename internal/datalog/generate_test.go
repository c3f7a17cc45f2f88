package datalog_test

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// flavour says what a random program has, beyond recursion, constants and tables with NULLs.
type flavour struct {
	disjunction bool
	// shapes makes the tables' values RDF terms.
	shapes bool
	// transitive makes the first relation so.
	transitive bool
	// long adds a body that must be split, and padding so many copies of the answer.
	long    bool
	padding int
}

// sample is a program and the rows of its tables.
type sample struct {
	*datalog.Program
	flavour
	tables map[*catalog.Table][][]string
	// readable lists the relations that a body may have, and derived those that a head may.
	readable, derived []*datalog.Relation
}

func (s *sample) GoString() string {
	described := "\n" + s.String()
	for _, r := range s.readable {
		if r.Table != nil {
			described += fmt.Sprintf("\n%s holds %v, %+v", r.Name, s.tables[r.Table], r.Table.Placement)
			for _, v := range r.Values {
				described += fmt.Sprint(" ", v.Shape, v.Columns)
			}
		}
	}
	return described
}

func samples(f flavour) *rapid.Generator[*sample] {
	return rapid.Custom(func(t *rapid.T) *sample {
		d, s := chasetest.Dice{T: t}, &sample{Program: &datalog.Program{}, flavour: f, tables: map[*catalog.Table][][]string{}}
		for i, arity := range []int{2, 2, 1, 2, 1, 3, 0}[:2+d.Roll(6)] {
			r := &datalog.Relation{Name: "pqarbtz"[i : i+1], Arity: arity}
			s.derived = append(s.derived, r)
			if arity > 0 && (i == 0 || !d.OneIn(3)) {
				s.feed(d, r)
			}
		}
		s.readable = slices.Concat(s.derived, s.derived, s.readable)
		s.Rules = append(s.Rules, chasetest.Several(d, 1, 8, s.rule)...)
		if f.transitive {
			s.Rules = append(s.Rules, transitivity(s.derived[0]))
		}

		asked := s.body(d, chasetest.Pick(d, 1, 1, 2, 3), 3)
		if f.long {
			asked = s.longBody(d)
		}
		vars := datalog.Variables(asked...)
		vars = vars[:min(len(vars), d.Roll(3))]
		answer := &datalog.Relation{Name: "answer", Arity: len(vars)}
		s.Rules = append(s.Rules, &datalog.Rule{Head: datalog.Atom{Relation: answer, Args: vars}, Body: asked})
		s.output(answer)
		for i := range f.padding {
			next := &datalog.Relation{Name: fmt.Sprint("answer", i), Arity: len(vars)}
			s.Rules = append(s.Rules, link(next, s.Outputs[i/8].Relation, vars, vars))
			s.output(next)
		}
		for _, r := range s.derived {
			if d.OneIn(4) {
				s.output(r)
			}
		}
		return s
	})
}

func predicateOf(r *datalog.Relation) logic.Predicate {
	return logic.Predicate{Name: r.Name, Arity: r.Arity}
}

func (s *sample) output(r *datalog.Relation) {
	s.Outputs = append(s.Outputs, datalog.Output{Predicate: predicateOf(r), Relation: r})
}

func link(head, body *datalog.Relation, headArgs, bodyArgs []logic.Term) *datalog.Rule {
	return &datalog.Rule{Head: datalog.Atom{Relation: head, Args: headArgs}, Body: []datalog.Atom{{Relation: body, Args: bodyArgs}}}
}

func pair(r *datalog.Relation, args string) datalog.Atom {
	return datalog.Atom{Relation: r, Args: vars(args)}
}

func transitivity(r *datalog.Relation) *datalog.Rule {
	return &datalog.Rule{Head: pair(r, "X Z"), Body: []datalog.Atom{pair(r, "X Y"), pair(r, "Y Z")}}
}

func vars(names string) []logic.Term {
	var terms []logic.Term
	for name := range strings.FieldsSeq(names) {
		terms = append(terms, logic.Var(name))
	}
	return terms
}

func (s *sample) constant(d chasetest.Dice) logic.Term {
	if s.shapes {
		return chasetest.Pick(d, logic.Name("x/1"), logic.Name("x/2"), logic.Name("x/1/2"), logic.Name("y/1"), logic.Typed("x/1", ""), logic.Name("k"))
	}
	return chasetest.Pick(d, logic.Typed("1", logic.XSD+"integer"), logic.Typed("2", logic.XSD+"integer"), logic.Name("k"))
}

// shape returns one of some shapes that are apart, overlap, or are not injective.
func shape(d chasetest.Dice) *datalog.Shape {
	texts := chasetest.Pick(d, "x/{}", "x/{}", "x/{}", "x/{}", "x/{}", "y/{}", "x/{}/{}", "x/{}{}", "{}")
	s := &datalog.Shape{Type: termtype.Of(logic.Name("x")), Texts: strings.Split(texts, "{}"), Encoded: !d.OneIn(8)}
	if d.OneIn(10) {
		s.Type = termtype.Of(logic.Typed("x", ""))
	}
	return s
}

// feed gives r the rows of a table, or some that are listed.
func (s *sample) feed(d chasetest.Dice, r *datalog.Relation) {
	source := &datalog.Relation{Name: r.Name + "_rows", Arity: r.Arity}
	s.Rules = append(s.Rules, link(r, source, vars("X Y Z")[:r.Arity], vars("X Y Z")[:r.Arity]))
	s.readable = append(s.readable, source)
	if d.OneIn(5) {
		source.Rows = datalog.Distinct(chasetest.Several(d, 1, 4, func(d chasetest.Dice) []logic.Term {
			return []logic.Term{s.constant(d), s.constant(d), s.constant(d)}[:r.Arity]
		}))
		return
	}
	source.Table = &catalog.Table{Name: source.Name, Placement: chasetest.Pick(d,
		catalog.Placement{}, catalog.Placement{Replicated: true}, catalog.Placement{Sharded: true, Column: d.Roll(r.Arity)})}
	for range r.Arity {
		v := datalog.Value{}
		if s.shapes {
			v.Shape = shape(d)
		}
		for range v.Shape.Keys() {
			v.Columns = append(v.Columns, len(source.Table.Columns))
			kind := chasetest.Pick(d, value.Text, value.Text, value.Integer, value.BigInt)
			source.Table.Columns = append(source.Table.Columns, catalog.Column{Type: value.Type{Kind: kind}, Indexed: d.OneIn(2)})
		}
		source.Values = append(source.Values, v)
	}
	s.tables[source.Table] = chasetest.Several(d, 2, 7, func(d chasetest.Dice) []string {
		var row []string
		for _, c := range source.Table.Columns {
			last := "5"
			if c.Type.Kind == value.Text {
				last = chasetest.Pick(d, "k", "k", "1/2", "x/1")
			}
			row = append(row, chasetest.Pick(d, "1", "2", "3", "1", "2", "3", "4", "4", last, null))
		}
		return row
	})
}

// atom has a constant once in so many arguments.
func (s *sample) atom(d chasetest.Dice, r *datalog.Relation, among []logic.Term, rarity int) datalog.Atom {
	a := datalog.Atom{Relation: r}
	for range r.Arity {
		if len(among) == 0 || d.OneIn(rarity) {
			a.Args = append(a.Args, s.constant(d))
		} else {
			a.Args = append(a.Args, chasetest.Pick(d, among...))
		}
	}
	return a
}

func (s *sample) body(d chasetest.Dice, atoms, rarity int) []datalog.Atom {
	var body []datalog.Atom
	for range atoms {
		a := s.atom(d, chasetest.Pick(d, s.readable...), vars("X Y Z U"), rarity)
		if a.Relation.Table != nil && !s.shapes && d.OneIn(2) {
			a.Args[d.Roll(len(a.Args))] = datalog.Any()
		}
		body = append(body, a)
	}
	return body
}

// longBody returns many atoms that have a fair chance to match: each is a step from one of a few variables.
func (s *sample) longBody(d chasetest.Dice) []datalog.Atom {
	body := []datalog.Atom{s.atom(d, s.derived[0], vars("X Y Z"), 8), s.atom(d, chasetest.Pick(d, s.readable...), vars("X Y Z"), 8)}
	for range 15 + d.Roll(12) {
		a := body[d.Roll(2)]
		if a.Args = slices.Clone(a.Args); len(a.Args) > 0 && d.OneIn(2) {
			a.Args[d.Roll(len(a.Args))] = chasetest.Pick(d, vars("A B")...)
		}
		body = append(body, a)
	}
	return append(body, s.body(d, 1, 8)...)
}

func (s *sample) rule(d chasetest.Dice) *datalog.Rule {
	pairs := slices.DeleteFunc(slices.Clone(s.derived), func(r *datalog.Relation) bool { return r.Arity != 2 })
	p, q := chasetest.Pick(d, pairs...), chasetest.Pick(d, pairs...)
	switch d.Roll(9) {
	case 0, 1:
		return link(p, q, vars(chasetest.Pick(d, "X Y", "Y X")), vars("X Y"))
	case 2:
		return transitivity(p)
	case 3:
		return &datalog.Rule{Head: pair(chasetest.Pick(d, p, q), "X Z"), Body: []datalog.Atom{pair(p, "X Y"), pair(q, "Y Z")}}
	case 4:
		either := func(a, b string) datalog.Atom { return pair(p, chasetest.Pick(d, a+" "+b, b+" "+a)) }
		return &datalog.Rule{Head: either("X", "Z"), Body: []datalog.Atom{either("X", "Y"), either("Y", "Z")}}
	}
	r := &datalog.Rule{Body: s.body(d, chasetest.Pick(d, 1, 1, 1, 2, 2, 2, 3, 0), 10)}
	r.Head = s.atom(d, chasetest.Pick(d, s.derived...), datalog.Variables(r.Body...), 10)
	for s.disjunction && len(r.Or) < 2 && d.OneIn(2) {
		other := s.atom(d, chasetest.Pick(d, s.derived...), datalog.Variables(r.Body...), 10)
		if d.OneIn(2) && r.Head.Relation.Arity == 2 { // so that an inclusion or an inverse can make it certain
			other = r.Head
			other.Relation = p
		}
		r.Or = append(r.Or, other)
	}
	return r
}

// chase returns what the oracle says of the outputs of a sample without shapes.
func (s *sample) chase() chasetest.Bounds {
	var rules []*logic.Rule
	lone := 0
	atom := func(a datalog.Atom) logic.Atom {
		args := slices.Clone(a.Args)
		for i, t := range args {
			switch lone++; {
			case t == datalog.Any():
				args[i] = logic.Var(fmt.Sprint("Any", lone))
			case t.Text == null:
				args[i] = chasetest.Null()
			case !t.IsVar():
				args[i] = logic.Name(t.Text)
			}
		}
		return logic.Atom{Predicate: predicateOf(a.Relation), Args: args}
	}
	for _, r := range s.Rules {
		rule := &logic.Rule{}
		for _, a := range append([]datalog.Atom{r.Head}, r.Or...) {
			rule.Head = append(rule.Head, []logic.Atom{atom(a)})
		}
		for _, a := range r.Body {
			rule.Body = append(rule.Body, atom(a))
			if a.Relation.Table != nil { // a variable matches no NULL, even if it occurs just once
				rule.Body = append(rule.Body, atom(a))
			}
		}
		rules = append(rules, rule)
	}
	for _, r := range s.Relations() {
		rows := slices.Clone(r.Rows)
		for _, row := range s.tables[r.Table] {
			rows = append(rows, fact(logic.Predicate{}, row).Args)
		}
		for _, row := range rows {
			rules = append(rules, &logic.Rule{Head: [][]logic.Atom{{atom(datalog.Atom{Relation: r, Args: row})}}})
		}
	}
	return chasetest.Chase(rules).Only(func(p logic.Predicate) bool {
		return slices.ContainsFunc(s.Outputs, func(o datalog.Output) bool { return o.Predicate == p })
	})
}
