package logic

import "slices"

// Aggregate says that an argument of a head, or a term of a query's answer, is aggregated. The other
// arguments are the group.
type Aggregate struct {
	Function AggregateFunction
	// Argument is an index of the arguments. The term there is the one whose values are aggregated.
	Argument int
}

// AggregateFunction is what DLGP writes after #.
type AggregateFunction string

// The aggregate functions.
const (
	Count AggregateFunction = "count"
	Sum   AggregateFunction = "sum"
	Avg   AggregateFunction = "avg"
	Min   AggregateFunction = "min"
	Max   AggregateFunction = "max"
)

// appendArgs writes a list of terms, some of which may be aggregated.
func appendArgs(b []byte, args []Term, aggregates ...Aggregate) []byte {
	b = append(b, '(')
	for i, t := range args {
		if i > 0 {
			b = append(b, ", "...)
		}
		if at := slices.IndexFunc(aggregates, func(a Aggregate) bool { return a.Argument == i }); at >= 0 {
			b = append(b, "#"+aggregates[at].Function+"("...)
			b = append(t.appendTo(b), ')')
		} else {
			b = t.appendTo(b)
		}
	}
	return append(b, ')')
}
