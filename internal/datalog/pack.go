package datalog

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// pack makes a program of any size into a few relations and rules. Relations with the same column
// types share one, whose first column, the tag, says whose row it is. Rules that then differ only
// in tags and constants become one rule, joined with a table of those:
//
//	b(X) :- a(X).  c(X) :- b(X).    become    facts(P1, X) :- facts(P2, X), rules(P1, P2).
func pack(p *Program) *Program {
	k := &packing{packs: map[string]*Relation{}, places: map[*Relation]place{}, order: map[*Relation]int{}, isRead: map[*Relation]bool{}}
	for _, r := range p.Rules {
		for _, a := range r.Body {
			k.isRead[a.Relation] = true
		}
	}
	packed := &Program{}
	for _, o := range p.Outputs {
		place := k.place(o.Relation)
		o.Relation, o.Tag = place.pack, place.tag
		packed.Outputs = append(packed.Outputs, o)
	}
	families := map[string]*family{}
	var inOrder []*family
	for _, r := range p.Rules {
		key, pattern, constants := k.generalise(r)
		if families[key] == nil {
			families[key] = pattern
			inOrder = append(inOrder, pattern)
		}
		families[key].rows = append(families[key].rows, constants)
	}
	for _, f := range inOrder {
		packed.Rules = append(packed.Rules, f.rule())
	}
	return packed
}

type packing struct {
	packs  map[string]*Relation
	places map[*Relation]place
	// order numbers the packs and the tables' relations.
	order map[*Relation]int
	// isRead marks what some body reads. Other rows would only slow the joins, and are packed apart.
	isRead map[*Relation]bool
}

type place struct {
	pack *Relation
	tag  int
}

// IsPacked reports whether the output shares its relation with others.
func (o Output) IsPacked() bool { return o.Tag != 0 }

func (p *Program) isPacked() bool { return slices.ContainsFunc(p.Outputs, Output.IsPacked) }

// TagTerm returns a tag as a constant.
func TagTerm(tag int) logic.Term { return logic.Typed(strconv.Itoa(tag), logic.XSD+"integer") }

// place returns where the rows of r go. A table's rows stay where they are.
func (k *packing) place(r *Relation) place {
	if known, ok := k.places[r]; ok {
		return known
	}
	own := place{pack: r}
	if r.Table == nil {
		key := fmt.Sprint(r.IsDerived(), k.isRead[r], r.level, r.Restricted, fmt.Sprintf("%#v", r.Types))
		if k.packs[key] == nil {
			types := append([]value.Type{{Kind: value.Tag}}, r.Types...)
			k.packs[key] = &Relation{Name: "facts" + strconv.Itoa(r.Arity), Arity: len(types), Types: types, level: r.level, Restricted: r.Restricted}
		}
		own = place{k.packs[key], len(k.places) + 1}
		for _, row := range r.Rows {
			own.pack.Name = "given" + strconv.Itoa(r.Arity)
			own.pack.Rows = append(own.pack.Rows, append([]logic.Term{TagTerm(own.tag)}, row...))
		}
	}
	if _, ok := k.order[own.pack]; !ok {
		k.order[own.pack] = len(k.order)
	}
	k.places[r] = own
	return own
}

func (k *packing) atom(a Atom) Atom {
	place := k.place(a.Relation)
	if place.tag == 0 {
		return a
	}
	return Atom{Relation: place.pack, Args: append([]logic.Term{TagTerm(place.tag)}, a.Args...), Not: a.Not}
}

// family is a set of rules that differ only in their constants.
type family struct {
	// first is one of them, and rows has the constants of each, in order of appearance.
	first *Rule
	types []value.Type
	rows  [][]logic.Term
}

// generalise returns what identifies r's family, a new family for r, and r's constants.
func (k *packing) generalise(r *Rule) (string, *family, []logic.Term) {
	packed := r.With(k.atom(r.Head), make([]Atom, len(r.Body))...)
	for i, a := range r.Body {
		packed.Body[i] = k.atom(a)
	}
	// The same rule may be written in any order: wide atoms go first, and fix the variables' numbers.
	vars := Variables(packed.Head)
	rank := func(t logic.Term) int { return slices.Index(vars, t) & 0xffff }
	for i := range packed.Body {
		slices.SortStableFunc(packed.Body[i:], func(a, b Atom) int {
			return cmp.Or(len(b.Args)-len(a.Args), k.order[a.Relation]-k.order[b.Relation],
				slices.CompareFunc(a.Args, b.Args, func(s, t logic.Term) int { return rank(s) - rank(t) }))
		})
		for _, t := range packed.Body[i].Args {
			if IsVariable(t) && !slices.Contains(vars, t) {
				vars = append(vars, t)
			}
		}
	}

	var key strings.Builder
	f := &family{first: packed}
	var constants []logic.Term
	for _, a := range append([]Atom{packed.Head}, packed.Body...) {
		key.WriteString(strconv.FormatBool(a.Not) + strconv.Itoa(k.order[a.Relation]))
		for i, t := range a.Args {
			if t.IsVar() {
				key.WriteString("," + strconv.Itoa(rank(t)))
				continue
			}
			kind := a.Relation.Types[i].Kind
			if kind != value.Text && !value.Fits(t, kind) {
				kind = value.Text
			}
			key.WriteString(":" + strconv.Itoa(int(kind)))
			constants, f.types = append(constants, t), append(f.types, value.Type{Kind: kind})
		}
	}
	return key.String(), f, constants
}

// rule returns one rule for the whole family.
func (f *family) rule() *Rule {
	table := Atom{Relation: &Relation{Name: "rules", Rows: make([][]logic.Term, len(f.rows))}}
	column := -1
	parameter := func(t logic.Term) logic.Term {
		if t.IsVar() {
			if t == Any() {
				return t
			}
			return logic.Var("X" + strconv.Itoa(1+slices.Index(Variables(f.first.Body...), t)))
		}
		column++
		if !slices.ContainsFunc(f.rows, func(row []logic.Term) bool { return row[column] != t }) {
			return t
		}
		for i, row := range f.rows {
			table.Relation.Rows[i] = append(table.Relation.Rows[i], row[column])
		}
		table.Relation.Arity++
		table.Relation.Types = append(table.Relation.Types, f.types[column])
		table.Args = append(table.Args, logic.Var("P"+strconv.Itoa(table.Relation.Arity)))
		return table.Args[len(table.Args)-1]
	}
	r := f.first.With(mapped(f.first.Head, parameter))
	for _, a := range f.first.Body {
		r.Body = append(r.Body, mapped(a, parameter))
	}
	if len(table.Args) > 0 {
		table.Relation.Rows = Distinct(table.Relation.Rows)
		r.Body, r.Origins = slices.Concat(r.Body, sieves(r.Body, table), []Atom{table}), nil
	}
	return r
}

// sieves returns, for each tag of a join that many rules share, an atom that lists just those tags.
// It discards most facts at once, where to look their rules up would multiply the rest.
func sieves(body []Atom, table Atom) []Atom {
	const many = 200
	var atoms []Atom
	for i, v := range table.Args {
		if len(body) < 2 || !slices.ContainsFunc(body, func(a Atom) bool { return len(a.Args) == 2 && a.Args[0] == v && a.Relation.Types[0].Kind == value.Tag }) {
			continue
		}
		count, most := map[logic.Term]int{}, 0
		sieve := &Relation{Name: "tags", Arity: 1, Types: []value.Type{{Kind: value.Tag}}}
		for _, row := range table.Relation.Rows {
			if count[row[i]]++; count[row[i]] == 1 {
				sieve.Rows = append(sieve.Rows, row[i:i+1])
			}
			most = max(most, count[row[i]])
		}
		if most > many {
			atoms = append(atoms, Atom{Relation: sieve, Args: []logic.Term{v}})
		}
	}
	return atoms
}

// Distinct drops repeated rows, in place.
func Distinct(rows [][]logic.Term) [][]logic.Term {
	seen := make(map[string]bool, len(rows))
	var key []byte
	return slices.DeleteFunc(rows, func(row []logic.Term) bool {
		key = key[:0]
		for _, t := range row {
			for _, part := range []string{t.Text, t.Datatype, t.Language} {
				key = append(append(key, part...), 0xff, byte(t.Kind))
			}
		}
		repeated := seen[string(key)]
		seen[string(key)] = true
		return repeated
	})
}
