package datalog

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// ConstantReader knows what a program alone does not say of its constants. It keeps any failure for
// the caller of Compile, who must then not use the program.
type ConstantReader interface {
	// Read has the database read texts as values of a type that it defines. Those that are none have no entry.
	Read(t value.Type, texts []string) map[string]value.Reading
	// IsFile reports whether a table is a file, whose fields are as untyped as facts are.
	IsFile(t *catalog.Table) bool
	// Fields returns the values in a column of a file.
	Fields(t *catalog.Table, column int) []logic.Term
}

// readConstants reads each constant that meets a column of dates, times, UUIDs or bytes, or of a type which
// the database defines, as a value of that type. Unlike the other passes it says what the program means:
// without it, such a constant would meet the column's text.
//
// A constant in a rule is replaced, and equal ones by the same, since later passes tell constants
// apart. One that is no value of the type stays, and as text it equals none. Constants that come in a
// column of their own, from facts, heads or files, go through a relation that lists each with its value:
//
//	hit(I) :- wanted(M), user(I, M).    ⇒    hit(I) :- wanted(M2), user(I, M), wanted_values(M2, M).
func readConstants(p *Program) *Program {
	if p.constants == nil || !slices.ContainsFunc(p.Rules, mayReadConstants) {
		return p
	}
	c := &constantReading{flow: newFlow(p), readings: map[value.Type]typeReadings{}, lists: map[columnAs]*Relation{}}
	c.ask()
	for c.demote() { // it ends, since a column that is text stays so
		c.spread()
	}
	rules := make([]*Rule, 0, len(p.Rules))
	for _, r := range p.Rules {
		if read, canMatch := c.rule(r); canMatch {
			rules = append(rules, read)
		}
	}
	return withoutEmpty(p.WithRules(append(rules, c.added...)))
}

func mayReadConstants(r *Rule) bool {
	for _, a := range r.Body {
		for i, v := range a.Relation.Values {
			if a.Args[i] != Any() && value.ReadsConstants(a.Relation.storedType(v)) {
				return true
			}
		}
	}
	return false
}

type constantReading struct {
	*flow
	// readings is keyed by types that are value.Unmodified, as that of a columnAs is.
	readings map[value.Type]typeReadings
	lists    map[columnAs]*Relation
	added    []*Rule
}

// typeReadings is what the constants that meet a type are as its values.
type typeReadings struct {
	of       map[string]value.Reading
	constant func(text string) logic.Term
}

// columnAs is a column of constants, and a type to read them as.
type columnAs struct {
	column
	as value.Type
}

// meeting is an argument of a rule at which constants meet a type that reads them.
type meeting struct {
	// atom counts the heads, and then the atoms of the body.
	atom, argument int
	isHead         bool
	// term is the constant, or else a variable for those of the column.
	term logic.Term
	columnAs
}

func (c *constantReading) meetings(r *Rule) []meeting {
	var found []meeting
	heads := r.heads()
	for n, a := range slices.Concat(heads, r.Body) {
		for i, t := range a.Args {
			m := meeting{atom: n, argument: i, isHead: n < len(heads), term: t}
			own := c.types[column{a.Relation, i}]
			switch {
			case t == Any(), a.IsCondition(): // it reads its own constants
			case !t.IsVar():
				m.as = own
			case m.isHead && c.typeIn(t, r.Body).Kind == value.Unknown:
				m.columnAs = columnAs{firstColumn(t, r.Body), own}
			case a.Not && own.Kind != value.Unknown && c.typeIn(t, r.Body).Kind == value.Unknown:
				m.columnAs = columnAs{firstColumn(t, r.Body), own}
			case !m.isHead && own.Kind == value.Unknown:
				m.columnAs = columnAs{column{a.Relation, i}, c.typeIn(t, r.Body)}
			}
			if value.ReadsConstants(m.as) && (!t.IsVar() || !m.relation.IsParameter()) {
				m.as = value.Unmodified(m.as)
				found = append(found, m)
			}
		}
	}
	return found
}

func (c *constantReading) constantsAt(m meeting) []logic.Term {
	if m.term.IsVar() {
		return c.constantsIn(m.column)
	}
	return []logic.Term{m.term}
}

// ask puts one question for each type. The heads' constants come first, so that their spelling does
// not depend on a query's.
func (c *constantReading) ask() {
	var inHeads, inBodies []meeting
	for _, r := range c.program.Rules {
		for _, m := range c.meetings(r) {
			if m.isHead && !m.term.IsVar() {
				inHeads = append(inHeads, m)
			} else {
				inBodies = append(inBodies, m)
			}
		}
	}
	constants, isAsked := map[value.Type][]logic.Term{}, map[columnAs]bool{}
	for _, m := range slices.Concat(inHeads, inBodies) {
		if m.term.IsVar() && isAsked[m.columnAs] {
			continue
		}
		isAsked[m.columnAs] = true
		constants[m.as] = append(constants[m.as], c.constantsAt(m)...)
	}
	for as := range constants {
		c.readings[as] = typeReadings{c.read(constants[as], as), value.ReadAs(as)}
	}
}

func (c *constantReading) read(constants []logic.Term, as value.Type) map[string]value.Reading {
	if !value.IsDefined(as) {
		return value.ReadAll(constants, as.Kind)
	}
	texts := make([]string, len(constants))
	for i, t := range constants {
		texts[i] = t.Text
	}
	return c.program.constants.Read(as, texts)
}

// demote makes text of each column that gets a constant which is no value of its type, and reports
// whether there was one.
func (c *constantReading) demote() bool {
	var demoted []column
	for _, r := range c.program.Rules {
		for _, m := range c.meetings(r) {
			isInvalid := func(t logic.Term) bool {
				_, isValue := c.readings[m.as].of[t.Text]
				return !isValue
			}
			if m.isHead && slices.ContainsFunc(c.constantsAt(m), isInvalid) {
				demoted = append(demoted, column{r.heads()[m.atom].Relation, m.argument})
			}
		}
	}
	for _, own := range demoted {
		c.types[own] = value.TextType
	}
	return demoted != nil
}

func (c *constantReading) rule(r *Rule) (_ *Rule, canMatch bool) {
	meetings := c.meetings(r)
	if meetings == nil {
		return r, true
	}
	atoms := slices.Concat(r.heads(), r.Body)
	for i := range atoms {
		atoms[i].Args = slices.Clone(atoms[i].Args)
	}
	taken := Variables(r.Body...)
	// lists has, for each negated atom, those that go under its negation.
	listed := make([][]Atom, len(atoms))
	for _, m := range meetings {
		argument := &atoms[m.atom].Args[m.argument]
		switch readings := c.readings[m.as]; {
		case !m.term.IsVar():
			if reading, isValue := readings.of[m.term.Text]; isValue {
				*argument = readings.constant(reading.First)
			}
		case atoms[m.atom].Not:
			*argument = fresh(m.term, &taken)
			listed[m.atom] = append(listed[m.atom], c.negatedList(m, atoms[m.atom], *argument))
		case c.list(m.columnAs) == nil:
			return nil, false
		case m.isHead:
			*argument = fresh(m.term, &taken)
			atoms = append(atoms, atomOf(c.listFor(r, m.columnAs), m.term, *argument))
		default:
			*argument = fresh(m.term, &taken)
			atoms = append(atoms, atomOf(c.listFor(r, m.columnAs), *argument, m.term))
		}
	}
	for i, own := range listed {
		if own != nil {
			atoms[i] = c.negatedJoin(r, atoms[i], own)
		}
	}
	read := r.withBody(atoms[1+len(r.Or):])
	read.Head = atoms[0]
	if r.isDisjunctive() {
		read.Or = atoms[1 : 1+len(r.Or)]
	}
	return read, true
}

// negatedList returns the atom that relates a meeting's variable to the one that a negated atom now has for it.
func (c *constantReading) negatedList(m meeting, a Atom, argument logic.Term) Atom {
	list := cmp.Or(c.list(m.columnAs), &Relation{Name: "no_values", Arity: 2})
	if m.column == (column{a.Relation, m.argument}) {
		return atomOf(list, argument, m.term)
	}
	return atomOf(list, m.term, argument)
}

// negatedJoin returns the negation of a new relation, which joins a rule's negated atom with some lists.
func (c *constantReading) negatedJoin(r *Rule, a Atom, listed []Atom) Atom {
	body := slices.Concat(listed, []Atom{atomOf(a.Relation, a.Args...)})
	shared := lists.Filter(Variables(body...), func(v logic.Term) bool { return occursIn(v, r.Body) })
	joined := atomOf(&Relation{Name: a.Relation.Name + "_read", Arity: len(shared)}, shared...)
	c.added = append(c.added, r.With(joined, body...))
	joined.Not = true
	return joined
}

// listFor is list for a rule. One that counts its matches must not meet a field once for each row of a file.
func (c *constantReading) listFor(r *Rule, key columnAs) *Relation {
	list := c.list(key)
	if list.Table == nil || !r.countsMatches() {
		return list
	}
	pair := atomOf(list, Numbered(list.Arity)...)
	set := &Relation{Name: list.Name, Arity: list.Arity}
	c.added = append(c.added, r.With(pair.On(set), pair))
	return set
}

// list returns the relation of a column's constants and their values, or nil if none has one.
func (c *constantReading) list(key columnAs) *Relation {
	if known, isKnown := c.lists[key]; isKnown {
		return known
	}
	if c.lists[key] = c.fileAs(key); c.lists[key] != nil {
		return c.lists[key]
	}
	readings := c.readings[key.as]
	var rows [][]logic.Term
	for _, t := range c.constantsIn(key.column) {
		if reading, isValue := readings.of[t.Text]; isValue {
			rows = append(rows, []logic.Term{t, readings.constant(reading.Spelling)})
		}
	}
	if rows != nil {
		c.lists[key] = &Relation{Name: key.relation.Name + "_values", Arity: 2, Rows: rows}
	}
	return c.lists[key]
}

// fileAs is list for the column of one file, which may be long, where SQL can read all its fields.
// Elsewhere it returns nil.
func (c *constantReading) fileAs(key columnAs) *Relation {
	origins := c.origins(key.column)
	isUnreadable := func(t logic.Term) bool { return !c.readsInSQL(t, key.as) }
	if len(origins) != 1 || origins[0].relation.Table == nil || slices.ContainsFunc(c.constantsIn(key.column), isUnreadable) {
		return nil
	}
	file := origins[0].relation
	text := file.Values[origins[0].index]
	if file.storedType(text).Kind != value.Text || repeatsMuch(c.ownConstants(origins[0])) {
		return nil
	}
	values := []Value{text, {Columns: text.Columns, As: key.as}}
	return &Relation{Name: key.relation.Name + "_values", Arity: 2, Table: file.Table, Values: values}
}

// readsInSQL reports whether SQL can read a field as a value of the type, alike in any session.
func (c *constantReading) readsInSQL(field logic.Term, as value.Type) bool {
	if !value.IsDefined(as) {
		return as.Kind.IsSpelled() && value.ReadsFromText(field, as.Kind)
	}
	_, isValue := c.readings[as].of[field.Text]
	return isValue && as.Kind == value.Other && value.DefinitionOf(as).Setting == ""
}

// repeatsMuch reports whether to join the fields with themselves would cost more than to list each once.
func repeatsMuch(fields []logic.Term) bool {
	const pairsPerListed = 100
	counts, pairs := map[string]int{}, 0
	for _, t := range fields {
		pairs += 2*counts[t.Text] + 1
		counts[t.Text]++
	}
	return pairs > pairsPerListed*len(counts)
}
