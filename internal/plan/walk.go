package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// Walk calls visit with an operator, and then with all those below it.
func Walk(op Operator, visit func(Operator)) {
	if op == nil {
		return
	}
	visit(op)
	for _, operand := range op.operands() {
		Walk(operand, visit)
	}
}

func (s *Scan) operands() []Operator      { return []Operator{s.Query} }
func (j *Join) operands() []Operator      { return []Operator{j.Left, j.Right} }
func (f *Filter) operands() []Operator    { return []Operator{f.Input} }
func (p *Project) operands() []Operator   { return []Operator{p.Input} }
func (a *Aggregate) operands() []Operator { return []Operator{a.Input} }
func (*Values) operands() []Operator      { return nil }
func (u *Union) operands() []Operator     { return asOperators(u.Queries) }
func (d *Distinct) operands() []Operator  { return []Operator{d.Query} }
func (s *Sort) operands() []Operator      { return []Operator{s.Query} }
func (l *Limit) operands() []Operator     { return []Operator{l.Query} }
func (*Verbatim) operands() []Operator    { return nil }

func (f *Fixpoint) operands() []Operator { return asOperators(slices.Concat(f.Start, f.Steps)) }

func (w *With) operands() []Operator {
	var operands []Operator
	for _, d := range w.Definitions {
		operands = append(operands, d.Query)
	}
	return append(operands, w.Query)
}

func asOperators(queries []Query) []Operator {
	return lists.Map(queries, func(q Query) Operator { return q })
}
