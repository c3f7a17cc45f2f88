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

// appendArgs writes a predicate with its terms, some of which may be aggregated.
func appendArgs(b []byte, p Predicate, args []Term, aggregates ...Aggregate) []byte {
	return p.appendApplied(b, len(args), func(b []byte, i int) []byte { return appendArgument(b, args, i, aggregates) })
}

func appendArgument(b []byte, args []Term, i int, aggregates []Aggregate) []byte {
	at := slices.IndexFunc(aggregates, func(a Aggregate) bool { return a.Argument == i })
	if at < 0 {
		return args[i].appendTo(b)
	}
	b = append(b, "#"+aggregates[at].Function+"("...)
	return append(args[i].appendTo(b), ')')
}
