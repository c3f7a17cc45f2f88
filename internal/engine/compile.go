package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/strata"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/aggregate"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// compile runs the passes. They may ask the database, in the session unless that is nil.
func (e *Engine) compile(ctx context.Context, session *dbadapter.Session, p *datalog.Program, goal datalog.Goal) (*datalog.Program, error) {
	if err := checkStrata(p); err != nil {
		return nil, err
	}
	constants := &constantReader{ctx: ctx, Engine: e, session: session}
	goal.Constants = constants
	compiled := datalog.Compile(p, goal)
	if constants.err != nil {
		return nil, constants.err
	}
	return compiled, cmp.Or(checkReadable(compiled), checkConditions(compiled), checkAggregates(compiled))
}

func (e *Engine) goal(u use, merging datalog.Merging) datalog.Goal {
	return datalog.Goal{Question: u.wantsFewRows(), Solver: u.needsSolver(), Kinds: e.isRDF, Merging: merging}
}

// checkStrata refuses a program that cannot have all of what it negates or aggregates first. The written
// rules have no such cycle, but saturation adds those of owl:Thing and of equality.
func checkStrata(p *datalog.Program) error {
	if above, disjunctive := p.AboveDisjunction(); above != nil {
		disjunction := originOf(disjunctive, func(r *logic.Rule) bool { return len(r.Head) > 1 })
		return errors.New(wording.At(originOf(above, strata.IsStratified),
			"negation and aggregates are not supported above a disjunction, and this depends on "+wording.Cite(disjunction)))
	}
	if p.Unstratified() == nil {
		return nil
	}
	if r := datalog.Prune(p).Unstratified(); r != nil {
		return errors.New(wording.At(originOf(r, strata.IsStratified),
			"this depends on itself through not or an aggregate, by way of equality or of the class of all things"))
	}
	return nil
}

// originOf returns a written rule that a rule came from: one of some kind, if it can.
func originOf(r *datalog.Rule, isOfKind func(*logic.Rule) bool) *logic.Rule {
	origins := r.Origins[0].Origins()
	return origins[max(0, slices.IndexFunc(origins, isOfKind))]
}

func checkConditions(p *datalog.Program) error {
	wrong, err := p.WrongCondition()
	if err == nil {
		return nil
	}
	return errors.New(wording.At(wrong.Origin, err.Error()))
}

func checkReadable(p *datalog.Program) error {
	for _, t := range tablesOf(p) {
		if t.Unreadable {
			return fmt.Errorf("permission denied for table %s: the role needs SELECT on it", t.Name)
		}
	}
	return nil
}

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

// cautionSpellings names the columns whose text depends on who runs the SQL. Our own transactions and
// scripts fix the settings, but for the time zone, which a mapping may rely on.
func (e *Engine) cautionSpellings(p *datalog.Program, u use) {
	for _, c := range p.SpelledBySetting() {
		if setting := value.SpellingSetting(c.Type); u == forViews || u == forStatement || setting == "TimeZone" {
			e.options.caution(wording.Printable(fmt.Sprintf(
				"column %s of %s is used as text, and the text of %s depends on each session's %s: convert it in a mapping",
				c.Name, c.Table.Name, value.DefinitionOf(c.Type).Name, setting)))
		}
	}
}

// tablesOf lists the user's tables that a program reads.
func tablesOf(p *datalog.Program) []*catalog.Table {
	var tables []*catalog.Table
	for _, r := range p.Relations() {
		if r.Table != nil {
			tables = append(tables, r.Table)
		}
	}
	return lists.Distinct(tables)
}
