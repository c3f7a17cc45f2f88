package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/aggregate"
	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// checkAggregates refuses a compiled program with an aggregate that does not take the type of its values.
func checkAggregates(p *datalog.Program) error {
	readsUnseen := func() bool {
		return slices.ContainsFunc(tablesOf(p), func(t *catalog.Table) bool {
			return slices.ContainsFunc(t.Columns, func(c catalog.Column) bool { return c.Unseen })
		})
	}
	for _, r := range p.Rules {
		for _, a := range r.Head.Relation.Aggregates {
			if a.Samples {
				continue
			}
			if err := checkAggregate(a, a.Of.Kind == value.Text && readsUnseen()); err != nil {
				return errors.New(wording.At(r.Origins[0].Origins()[0], err.Error()))
			}
		}
	}
	return nil
}

// checkAggregate is told whether the text may be of any type, for want of a database. It is then added as numbers.
func checkAggregate(a datalog.Aggregate, isUnknown bool) error {
	switch {
	case isUnknown && aggregate.Picks(a.Function):
		return errors.New("#" + string(a.Function) + " needs the type of its column, since as text 9 comes after 10: give --db")
	case isUnknown, aggregate.Takes(a.Function, a.Of):
		return nil
	case aggregate.Adds(a.Function):
		return fmt.Errorf("#%s needs numbers, but its values have the type %s: cast the column in a mapping", a.Function, a.Of.Label())
	}
	return fmt.Errorf("#%s needs an order, but the type %s has none", a.Function, value.DefinitionOf(a.Of).Name)
}
