package sqlgen

import (
	"fmt"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// part is outputs that one SELECT can read: they share a relation and their shapes.
type part []datalog.Output

func parts(outputs []datalog.Output) []part {
	type key struct {
		relation *datalog.Relation
		shapes   string
	}
	var all []part
	index := map[key]int{}
	for _, o := range outputs {
		k := key{relation: o.Relation}
		for _, shape := range o.Shapes {
			k.shapes += fmt.Sprintf("%p,", shape)
		}
		if _, ok := index[k]; !ok {
			index[k], all = len(all), append(all, nil)
		}
		all[index[k]] = append(all[index[k]], o)
	}
	return all
}

// shapes returns the shape of each term of an output.
func shapes(o datalog.Output) []*datalog.Shape {
	if o.Shapes != nil {
		return o.Shapes
	}
	return make([]*datalog.Shape, o.Relation.Arity-min(o.Tag, 1))
}

// terms returns the terms of an output, from the table with the alias t.
func (g *Generator) terms(o datalog.Output) []expr {
	from, next := g.tableOf(o.Relation), min(o.Tag, 1)
	var terms []expr
	for _, shape := range shapes(o) {
		var keys []expr
		for range shape.Keys() {
			keys, next = append(keys, expr{"t." + from.columns[next], from.types[next]}), next+1
		}
		if shape.IsWhole() {
			terms = append(terms, keys[0])
		} else {
			terms = append(terms, expr{g.build(shape, keys), textType})
		}
	}
	return terms
}

// Types returns the types of the columns that hold the terms of the outputs.
func Types(outputs []datalog.Output, arity int) []datalog.Type {
	types := make([]datalog.Type, arity)
	for _, o := range outputs {
		next := min(o.Tag, 1)
		for i, shape := range shapes(o) {
			own := textType
			if shape.IsWhole() {
				own = o.Relation.Types[next]
			}
			types[i], next = datalog.Common(types[i], own), next+shape.Keys()
		}
	}
	for i := range types {
		if len(outputs) == 0 {
			types[i] = textType
		}
	}
	return types
}

// from returns the FROM and WHERE of a part.
func (g *Generator) from(p part) string {
	from := "\nFROM " + g.tableOf(p[0].Relation).name + " AS t"
	tags := each(p, func(o datalog.Output) string { return strconv.Itoa(o.Tag) })
	switch {
	case p[0].Tag == 0:
		return from
	case len(p) == 1:
		return from + "\nWHERE t.c1 = " + tags[0]
	}
	return from + "\nWHERE t.c1 IN (" + list(tags) + ")"
}

// TermType returns the type of the terms in a column, as package termtype has it.
func TermType(shape *datalog.Shape, t datalog.Type) string {
	if shape == nil && t.Kind != datalog.Text && t.Kind != datalog.Other && t.Kind != datalog.UUID {
		return logic.XSD + datalog.Datatype(t.Kind)
	}
	return shape.TermType()
}

// Reading is a query for the rows of some outputs. Its first column is the tag, or 0.
type Reading struct {
	SQL string
	// Outputs is keyed by the text of that column.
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
func (g *Generator) Read(outputs []datalog.Output, order Order) ([]Reading, error) {
	var readings []Reading
	for _, p := range parts(outputs) {
		reading := Reading{Outputs: map[string]datalog.Output{}}
		for _, o := range p {
			reading.Outputs[strconv.Itoa(o.Tag)] = o
		}
		columns, positions := []string{"0"}, []string{"1"}
		if p[0].Tag != 0 {
			columns[0] = "t.c1"
		}
		for i, e := range g.terms(p[0]) {
			if p[0].Clause != nil {
				e = expr{g.dialect.text(e), textType}
			}
			columns, positions = append(columns, e.sql), append(positions, strconv.Itoa(i+2))
			reading.TermTypes = append(reading.TermTypes, TermType(shapes(p[0])[i], e.ofType))
		}
		query := "SELECT " + list(columns) + g.from(p)
		if order.Sorted {
			query += "\nORDER BY " + list(positions)
		}
		if order.Limit > 0 {
			query += "\nLIMIT " + strconv.Itoa(order.Limit)
		}
		query, err := g.with(query, []*datalog.Relation{p[0].Relation}, nil)
		if err != nil {
			return nil, err
		}
		reading.SQL = finish(query)
		readings = append(readings, reading)
	}
	return readings, nil
}
