package plan

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// part is outputs that one scan can read: they share a relation and their shapes. Where they are
// packed, the relation's first column holds their tags.
type part []datalog.Output

func parts(outputs []datalog.Output) []part {
	var all []part
	of := map[*datalog.Relation][]int{}
	for _, o := range outputs {
		n := slices.IndexFunc(of[o.Relation], func(i int) bool { return slices.Equal(all[i][0].Shapes, o.Shapes) })
		if n < 0 {
			n = len(of[o.Relation])
			of[o.Relation] = append(of[o.Relation], len(all))
			all = append(all, nil)
		}
		i := of[o.Relation][n]
		all[i] = append(all[i], o)
	}
	return all
}

func relationsOf(outputs []datalog.Output) []*datalog.Relation {
	return lists.Map(outputs, func(o datalog.Output) *datalog.Relation { return o.Relation })
}

// shapesOf returns the shape of each term of an output.
func shapesOf(o datalog.Output) []*datalog.Shape {
	if o.Shapes != nil {
		return o.Shapes
	}
	return make([]*datalog.Shape, o.Relation.Arity-o.FirstColumn())
}

// scanned is the rows of a part.
type scanned struct {
	scan  *Scan
	input Input
	// tag tells the part's outputs apart. It is 0 if they are not packed.
	tag   *sqltree.Expr
	terms []value.Expr
}

func (p *Planner) scan(outputs part) scanned {
	first := outputs[0]
	scan := &Scan{Table: p.tableOf(first.Relation), Alias: "t"}
	s := scanned{scan: scan, input: scan, tag: sqltree.Int(0)}
	if first.IsPacked() {
		s.tag = scan.Column(0).SQL
		s.input = Where(scan, sqltree.In(s.tag, lists.Map(outputs, func(o datalog.Output) *sqltree.Expr { return sqltree.Int(o.Tag) })...))
	}
	next := first.FirstColumn()
	for _, shape := range shapesOf(first) {
		keys := make([]value.Expr, shape.Keys())
		for i := range keys {
			keys[i] = scan.Column(next + i)
		}
		next += len(keys)
		if shape.IsWhole() {
			s.terms = append(s.terms, keys[0])
		} else {
			s.terms = append(s.terms, p.build(shape, keys))
		}
	}
	return s
}

// typesOf returns the types of the columns that hold the terms of the outputs.
func typesOf(outputs []datalog.Output, arity int) []value.Type {
	if len(outputs) == 0 {
		return slices.Repeat([]value.Type{value.TextType}, arity)
	}
	types := make([]value.Type, arity)
	for _, o := range outputs {
		next := o.FirstColumn()
		for i, shape := range shapesOf(o) {
			own := value.TextType
			if shape.IsWhole() {
				own = o.Relation.Types[next]
			}
			types[i] = value.Common(types[i], own)
			next += shape.Keys()
		}
	}
	return types
}

// TermType returns the type of the terms in a column, as package termtype has it.
func TermType(shape *datalog.Shape, t value.Type) string {
	if shape == nil && t.Kind != value.Text && t.Kind != value.Other && t.Kind != value.UUID {
		return logic.XSD + value.Datatype(t.Kind)
	}
	return shape.TermType()
}

// Reading is a query for the rows of some outputs.
type Reading struct {
	Query Query
	// Outputs is keyed by the text of the query's first column.
	Outputs map[string]datalog.Output
	// TermTypes describes the other columns.
	TermTypes []string
}

// Order says in what order a Reading gives its rows, and how many.
type Order struct {
	Sorted bool
	// Limit, unless 0, bounds the rows.
	Limit int
}

// Read returns queries that together give the rows of the outputs. Clauses come as text, which is
// equal where values are.
func (p *Planner) Read(outputs []datalog.Output, order Order) []Reading {
	return lists.Map(parts(outputs), func(outputs part) Reading {
		reading := Reading{Outputs: map[string]datalog.Output{}}
		for _, o := range outputs {
			reading.Outputs[strconv.Itoa(o.Tag)] = o
		}
		s := p.scan(outputs)
		columns := []*sqltree.Expr{s.tag}
		for i, term := range s.terms {
			if outputs[0].Clause != nil {
				term = value.Expr{SQL: p.Engine.Text(term), Type: value.TextType}
			}
			if order.Sorted && term.Type.Kind == value.Text {
				term.SQL = p.Engine.ByCodePoint(term.SQL)
			}
			columns = append(columns, term.SQL)
			reading.TermTypes = append(reading.TermTypes, TermType(shapesOf(outputs[0])[i], term.Type))
		}
		var q Query = &Project{Input: s.input, Columns: unnamed(columns...)}
		if order.Sorted {
			q = &Sort{Query: q, By: lists.Map(lists.Indexes(columns), func(i int) SortKey { return SortKey{Value: sqltree.Int(i + 1)} })}
		}
		if order.Limit > 0 {
			q = &Limit{Query: q, Count: int64(order.Limit)}
		}
		reading.Query = p.complete(q, relationsOf(outputs[:1]))
		return reading
	})
}
