package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/aggregate"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Aggregate says that a column of a derived relation sums up the values that its rules give there. The
// relation has one row for each combination of values in its other columns, the group, and none for a
// group without a match. It does not depend on itself.
type Aggregate struct {
	Column   int
	Function logic.AggregateFunction
	// Of is the type of those values. The pass inferTypes sets it.
	Of value.Type
	// Samples is set on a #min for which any values of the group will do, so long as there is one. It
	// keeps the kind of a term, and is dropped for a type that has no order.
	Samples bool
}

// IsAggregate reports whether any column is aggregated.
func (r *Relation) IsAggregate() bool { return len(r.Aggregates) > 0 }

// AggregateAt returns the aggregate of the ith column, or nil if that is of the group.
func (r *Relation) AggregateAt(i int) *Aggregate {
	for n := range r.Aggregates {
		if r.Aggregates[n].Column == i {
			return &r.Aggregates[n]
		}
	}
	return nil
}

// GroupColumns lists the columns that are not aggregated.
func (r *Relation) GroupColumns() []int {
	var columns []int
	for i := range r.Arity {
		if r.AggregateAt(i) == nil {
			columns = append(columns, i)
		}
	}
	return columns
}

// CountsMatches reports whether it matters how often the relation's rules match. In their bodies, each
// row of a table then counts, repeated or not, and each row of any other relation once. Only a table's
// atom has Any. A pass may rearrange such a body only if it keeps the number of matches.
func (r *Relation) CountsMatches() bool {
	return r.Bag || slices.ContainsFunc(r.Aggregates, func(a Aggregate) bool { return aggregate.Adds(a.Function) })
}

// GivenType returns the type of the values that rules give to the ith column.
func (r *Relation) GivenType(i int) value.Type {
	if a := r.AggregateAt(i); a != nil {
		return a.Of
	}
	return r.Types[i]
}

// tallies reports whether the ith column has a count, a sum or an average, and so none of the values that it is given.
func (r *Relation) tallies(i int) bool {
	a := r.AggregateAt(i)
	return a != nil && !aggregate.Picks(a.Function)
}

// NeedsWhole reports whether the atom's relation must be complete before the atom is read.
func (a Atom) NeedsWhole() bool { return a.Not || a.Relation.IsAggregate() }

func (r *Rule) aggregates() bool { return r.Head.Relation.IsAggregate() }

func (r *Rule) countsMatches() bool { return r.Head.Relation.CountsMatches() }

// widen takes in values of another type, and returns the type of the result.
func (a *Aggregate) widen(given value.Type) value.Type {
	a.Of = value.Common(a.Of, given)
	return aggregate.Type(a.Function, a.Of)
}
