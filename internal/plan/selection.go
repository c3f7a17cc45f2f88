package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Selection is the rows of one predicate, to be read under the given column names.
type Selection struct {
	Outputs []datalog.Output
	Columns []string
	// AsTerms gives each term two text columns: its lexical form, and then, named with _type, its type.
	AsTerms bool
	// numbers lists terms that get a third column, after all others and named with _number: the finite number
	// that the term is.
	numbers []int
}

// TermTypes returns the types that the ith term can have.
func (s Selection) TermTypes(i int) []string {
	var types []string
	for _, o := range s.Outputs {
		t := TermType(shapesOf(o)[i], typesOf([]datalog.Output{o}, len(s.Columns))[i])
		if !slices.Contains(types, t) {
			types = append(types, t)
		}
	}
	return types
}

// WithNumbers gives a third column to each term that always is a number, and lists those.
func WithNumbers(s Selection, engine value.Engine) (Selection, []int) {
	s.numbers = lists.Filter(lists.Indexes(s.Columns), func(i int) bool { return s.holdsNumbers(engine, i) })
	return s, s.numbers
}

// holdsNumbers reports whether the ith term always comes from a column of numbers, and so need not be read from its text.
func (s Selection) holdsNumbers(engine value.Engine, i int) bool {
	return len(s.Outputs) > 0 && !slices.ContainsFunc(s.Outputs, func(o datalog.Output) bool {
		shape, t := shapesOf(o)[i], typesOf([]datalog.Output{o}, len(s.Columns))[i]
		return !shape.IsWhole() || !engine.HoldsAs(t.Kind, TermType(shape, t))
	})
}

// PlainTerms lists the terms of a selection that may be plain values.
func PlainTerms(s Selection) []int {
	return lists.Filter(lists.Indexes(s.Columns), func(i int) bool {
		return slices.ContainsFunc(s.Outputs, func(o datalog.Output) bool { return shapesOf(o)[i] == nil })
	})
}

// PlainTypes returns the term type of each column of a selection, where its terms come as plain values.
func PlainTypes(s Selection) []string {
	return lists.Map(typesOf(s.Outputs, len(s.Columns)), func(t value.Type) string { return TermType(nil, t) })
}

// table returns a table with the selection's columns.
func (s Selection) table(name string) *Table {
	if !s.AsTerms {
		return &Table{Name: name, Columns: columnsOf(s.Columns, typesOf(s.Outputs, len(s.Columns)))}
	}
	var names []string
	for _, column := range s.Columns {
		names = append(names, column, column+"_type")
	}
	types := typesOf(nil, len(names))
	for _, i := range s.numbers {
		names, types = append(names, s.Columns[i]+"_number"), append(types, value.Type{Kind: value.Decimal})
	}
	return &Table{Name: name, Columns: columnsOf(names, types)}
}

// relation returns the derived relation whose rows are just the selection's, if there is one.
func (s Selection) relation() (*datalog.Relation, bool) {
	if s.AsTerms || len(s.Outputs) != 1 {
		return nil, false
	}
	o := s.Outputs[0]
	buildsTerms := slices.ContainsFunc(o.Shapes, func(shape *datalog.Shape) bool { return !shape.IsWhole() })
	return o.Relation, !o.IsPacked() && o.Relation.IsDerived() && !buildsTerms
}

// areApart reports whether the outputs of each predicate differ in their text. Their terms always
// differ, but an IRI and a string may read the same.
func areApart(outputs []datalog.Output) bool {
	first := map[logic.Predicate][]*datalog.Shape{}
	for _, o := range outputs {
		known, seen := first[o.Predicate]
		if !seen {
			first[o.Predicate] = o.Shapes
		} else if !slices.EqualFunc(known, o.Shapes, func(a, b *datalog.Shape) bool { return a.TermType() == b.TermType() }) {
			return false
		}
	}
	return true
}

// selected returns a branch for each output of a selection.
func (p *Planner) selected(s Selection) []branch {
	t := s.table("")
	apart := s.AsTerms || areApart(s.Outputs)
	return lists.Map(s.Outputs, func(o datalog.Output) branch {
		from := p.scan(part{o})
		var columns []*sqltree.Expr
		for i, term := range from.terms {
			if s.AsTerms {
				columns = append(columns, p.Engine.Lexical(term), sqltree.Text(TermType(shapesOf(o)[i], term.Type)))
			} else {
				columns = append(columns, value.Convert(p.Engine, term, t.Columns[i].Type))
			}
		}
		for _, i := range s.numbers {
			columns = append(columns, p.Engine.FiniteNumber(from.terms[i], TermType(shapesOf(o)[i], from.terms[i].Type)))
		}
		return branch{Project: &Project{Input: from.input, Columns: unnamed(orHolds(columns)...)}, unique: true, apart: apart}
	})
}

// Select returns a query for the rows of a selection. With no columns it has one row, or none.
// In a single statement, a relation that does not recurse is spelled out in place.
func (p *Planner) Select(s Selection) Query {
	t := s.table("")
	r, isDirect := s.relation()
	if stratum := p.stratumOf[r]; isDirect && !p.inTables && stratum != nil && !stratum.IsRecursive() {
		rows := p.orNoRows(p.branches(stratum.Rules), t)
		return p.complete(setOf(named(rows, t)), relationsRead(stratum.Rules))
	}
	return p.complete(setOf(named(p.orNoRows(p.selected(s), t), t)), relationsOf(s.Outputs))
}

// NamedSelection is a selection under a name.
type NamedSelection struct {
	Name string
	Selection
}

// Define returns the definition of a table with the rows of a selection, for Over.
func (p *Planner) Define(s NamedSelection) Definition {
	t := s.table(s.Name)
	return Definition{Table: t, Query: setOf(p.orNoRows(p.selected(s.Selection), t))}
}

// Over returns a query that reads defined selections. They have a scope of their own, where they
// cannot hide a table from a mapping.
func (p *Planner) Over(q Query, selections []Definition) Query {
	if len(selections) == 0 {
		return q
	}
	with := &With{Definitions: selections, Query: q}
	if inner, isWith := q.(*With); isWith {
		with = &With{Definitions: slices.Concat(selections, inner.Definitions), Query: inner.Query}
	}
	reads := p.relationsIn(with)
	if p.inTables || len(reads) == 0 {
		return with
	}
	return p.complete(Subquery(with, "answers"), reads)
}

// relationsIn returns the relations of the outputs that a query scans.
func (p *Planner) relationsIn(q Query) []*datalog.Relation {
	isScanned := map[*Table]bool{}
	Walk(q, func(op Operator) {
		if scan, isScan := op.(*Scan); isScan && scan.Table != nil {
			isScanned[scan.Table] = true
		}
	})
	return lists.Filter(relationsOf(p.Program.Outputs), func(r *datalog.Relation) bool { return isScanned[p.tables[r]] })
}
