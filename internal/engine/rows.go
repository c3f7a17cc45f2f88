package engine

import (
	"context"
	"iter"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// row is a row of an output. Its values are used again for the next.
type row struct {
	output datalog.Output
	values []dbadapter.Value
	// termTypes says what terms the values are, as package termtype has it.
	termTypes []string
	// more counts the rows that were left out after this one, which violate the same constraint.
	more int
}

// isPlain reports whether the ith value is from a plain column, rather than an RDF term.
func (r row) isPlain(i int) bool { return r.output.Shapes == nil || r.output.Shapes[i] == nil }

// arguments returns the values as those of a fact.
func (r row) arguments(constants *input.Constants) []logic.Term {
	args := make([]logic.Term, len(r.values))
	for i, v := range r.values {
		if r.isPlain(i) {
			args[i] = plainArgument(v, r.termTypes[i], constants)
		} else {
			args[i] = termOf(v, r.termTypes[i], constants)
		}
	}
	return args
}

// rows yields the rows of the outputs that are wanted, and then an error if there was one.
func (v *evaluation) rows(ctx context.Context, isWanted func(datalog.Output) bool, order plan.Order) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		readings := v.planner.Read(outputsOf(v.planner, isWanted), order)
		if err := v.planner.Err(); err != nil {
			yield(row{}, err)
			return
		}
		for _, reading := range readings {
			if !v.read(ctx, reading, yield) {
				return
			}
		}
	}
}

func outputsOf(p *plan.Planner, isWanted func(datalog.Output) bool) []datalog.Output {
	return slices.DeleteFunc(slices.Clone(p.Program.Outputs), func(o datalog.Output) bool { return !isWanted(o) })
}

// read yields the rows of one query, whose first column says which output each is of. It reports whether to go on.
func (v *evaluation) read(ctx context.Context, reading plan.Reading, yield func(row, error) bool) bool {
	rows, err := v.session.Query(ctx, sqlgen.Query(v.dialect, reading.Query))
	if err != nil {
		yield(row{}, err)
		return false
	}
	r := row{termTypes: reading.TermTypes}
	var tag string
	for values, err := range rows.All {
		if err != nil {
			yield(row{}, err)
			return false
		}
		if values[0].Text != tag {
			tag = values[0].Text
			r.output = reading.Outputs[tag]
		}
		r.values = values[1:]
		if !yield(r, nil) {
			return false
		}
	}
	return true
}
