package datalog

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// ruleFamily is a set of packed rules that differ only in their constants.
type ruleFamily struct {
	first *Rule
	// rows has the constants of each rule, in order of appearance, and types their types.
	rows  [][]logic.Term
	types []value.Type
}

// ruleFamilies sorts packed rules into their families.
type ruleFamilies struct {
	byKey   map[string]*ruleFamily
	inOrder []*ruleFamily

	// These describe the rule at hand. The key spells all of it but its constants.
	key                  []byte
	variables, constants []logic.Term
	types                []value.Type
}

// add files a rule, given its packed head and body.
func (f *ruleFamilies) add(r *Rule, atoms []placedAtom) {
	f.key, f.variables, f.constants, f.types = f.key[:0], f.variables[:0], f.constants[:0], f.types[:0]
	f.describe(atoms[0])
	for rest := atoms[1:]; len(rest) > 0; rest = rest[1:] {
		slices.SortStableFunc(rest, f.compare)
		f.describe(rest[0])
	}

	family := f.byKey[string(f.key)]
	if family == nil {
		family = &ruleFamily{first: r.With(atoms[0].Atom), types: slices.Clone(f.types)}
		for _, a := range atoms[1:] {
			family.first.Body = append(family.first.Body, a.Atom)
		}
		f.byKey[string(f.key)] = family
		f.inOrder = append(f.inOrder, family)
	}
	family.rows = append(family.rows, slices.Clone(f.constants))
}

// compare puts a body into an order that hardly depends on how it was written. Wide atoms go first,
// since they number the most variables.
func (f *ruleFamilies) compare(a, b placedAtom) int {
	byRank := func(s, t logic.Term) int { return cmp.Compare(f.rank(s), f.rank(t)) }
	return cmp.Or(len(b.Args)-len(a.Args), a.number-b.number, slices.CompareFunc(a.Args, b.Args, byRank))
}

// rank numbers the variables that have been met. All other terms come after them.
func (f *ruleFamilies) rank(t logic.Term) int {
	if i := slices.Index(f.variables, t); i >= 0 {
		return i
	}
	return math.MaxInt16
}

func (f *ruleFamilies) describe(a placedAtom) {
	write := func(mark byte, n int) { f.key = binary.AppendUvarint(append(f.key, mark), uint64(n)) }
	if a.Not {
		f.key = append(f.key, '-')
	}
	write('a', a.number)
	for i, t := range a.Args {
		if IsVariable(t) && !slices.Contains(f.variables, t) {
			f.variables = append(f.variables, t)
		}
		if t.IsVar() {
			write('v', f.rank(t))
			continue
		}
		kind := a.Relation.Types[i].Kind
		if kind != value.Text && !value.Fits(t, kind) {
			kind = value.Text
		}
		ofType := value.Type{Kind: kind}
		if kind == value.Other {
			ofType = value.TypeOf(t)
		}
		write('c', int(kind))
		f.constants = append(f.constants, t)
		f.types = append(f.types, ofType)
	}
}

func (f *ruleFamilies) rules() []*Rule {
	var rules []*Rule
	for _, family := range f.inOrder {
		rules = append(rules, family.rule())
	}
	return rules
}

// rule returns one rule for the whole family. Each constant that varies becomes a parameter, which
// a listed relation binds.
func (f *ruleFamily) rule() *Rule {
	variables := Variables(f.first.Body...)
	var parameters []logic.Term
	var columns []int
	column := -1
	generalise := func(t logic.Term) logic.Term {
		switch {
		case t == Any():
			return t
		case t.IsVar():
			return logic.Var("X" + strconv.Itoa(1+slices.Index(variables, t)))
		}
		column++
		if !slices.ContainsFunc(f.rows, func(row []logic.Term) bool { return row[column] != t }) {
			return t
		}
		columns = append(columns, column)
		parameter := logic.Var("P" + strconv.Itoa(len(columns)))
		parameters = append(parameters, parameter)
		return parameter
	}
	head := mapped(f.first.Head, generalise)
	var body []Atom
	for _, a := range f.first.Body {
		body = append(body, mapped(a, generalise))
	}
	if parameters == nil {
		return f.first.With(head, body...)
	}
	table := Atom{Relation: f.table(columns), Args: parameters}
	return &Rule{Head: head, Body: slices.Concat(body, tagFilters(body, table), []Atom{table})}
}

// table lists the given constants of each rule.
func (f *ruleFamily) table(columns []int) *Relation {
	rows := f.rows
	if len(columns) < len(f.types) {
		rows = make([][]logic.Term, len(f.rows))
		for i, row := range f.rows {
			rows[i] = lists.Pick(row, columns)
		}
	}
	return &Relation{Name: "rules", Arity: len(columns), Types: lists.Pick(f.types, columns), Rows: Distinct(rows)}
}

// tagFilters returns, for each tag of a join that many rules share, an atom that lists just those tags.
// It discards most facts at once, where to look their rules up would multiply the rest.
func tagFilters(body []Atom, table Atom) []Atom {
	const many = 200
	if len(body) < 2 {
		return nil
	}
	var atoms []Atom
	for i, parameter := range table.Args {
		isTagOfUnary := func(a Atom) bool { return len(a.Args) == 2 && a.Args[0] == parameter && a.Relation.holdsTags(0) }
		if !slices.ContainsFunc(body, isTagOfUnary) {
			continue
		}
		tags := &Relation{Name: "tags", Arity: 1, Types: []value.Type{tagType}}
		rulesWith, most := map[string]int{}, 0
		for _, row := range table.Relation.Rows {
			tag := row[i].Text
			if rulesWith[tag] == 0 {
				tags.Rows = append(tags.Rows, row[i:i+1])
			}
			rulesWith[tag]++
			most = max(most, rulesWith[tag])
		}
		if most > many {
			atoms = append(atoms, atomOf(tags, parameter))
		}
	}
	return atoms
}
