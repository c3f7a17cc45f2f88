package datalog

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// A column is narrow if it has numbers, moments or booleans, and the names are of a type that it cannot
// hold. Congruence would turn it into text. It needs none unless one of its values is a name, as 7 is if
// a link has '7'.

// withinTypes drops the congruence of the narrow columns, and adds an output for each source of their
// values, which holds if one is a name. Whole numbers often are, so those may become text instead, unless
// the rules compute with them.
func (l linking) withinTypes(m Merging, individuals *classes) linking {
	narrow, names := l.narrowColumns(nil)
	if len(narrow) == 0 {
		return l
	}
	isComputed := l.computedColumns()
	var widened []column
	l.eachSource(narrow, func(c column, _ *Rule, source string) {
		if narrow[c].Kind.IsInteger() && !isComputed[c] && (!m.KeepsNumbers || slices.Contains(m.Widened, source)) {
			widened = append(widened, c)
		}
	})
	if widened != nil {
		narrow, names = l.narrowColumns(widened)
	}

	checked := &Program{Rules: slices.Clone(l.Rules), Outputs: slices.Clone(l.Outputs)}
	hasName := map[string]*Relation{}
	l.eachSource(narrow, func(c column, r *Rule, source string) {
		if names.Kind != value.Text && value.Common(narrow[c], names).Kind == value.Text { // they are never spelled alike
			return
		}
		if hasName[source] == nil {
			hasName[source] = &Relation{Name: "narrow"}
			predicate := logic.Predicate{Name: fmt.Sprint("narrow-", len(hasName)), Helper: true}
			checked.Outputs = append(checked.Outputs, Output{Predicate: predicate, Relation: hasName[source], Narrow: source})
		}
		isName := atomOf(individuals.linked, r.Head.Args[c.index])
		checked.Rules = append(checked.Rules, r.With(atomOf(hasName[source]), append(slices.Clip(r.Body), isName)...))
	})
	l.Program = checked
	return l.withColumns(lists.Filter(l.congruent, func(c column) bool { return narrow[c].Kind == value.Unknown }))
}

// narrowColumns returns those that are narrow though some have congruence, with their types, and the type of the names.
func (l linking) narrowColumns(widened []column) (narrow map[column]value.Type, names value.Type) {
	p := l.withMore(l.congruence(widened))
	types, all := map[*Relation][]value.Type{}, p.Relations()
	for i, typed := range inferTypes(p).Relations() {
		types[all[i]] = typed.Types
	}
	narrow, names = map[column]value.Type{}, types[l.link][0]
	for _, c := range l.congruent {
		if own := types[c.relation]; own != nil && !canHold(own[c.index], names) {
			narrow[c] = own[c.index]
		}
	}
	return narrow, names
}

func canHold(column, name value.Type) bool {
	isQuantity := column.Kind.IsNumber() || column.Kind.IsMoment() || column.Kind == value.Boolean
	return !isQuantity || value.Common(column, name).Kind == column.Kind || column.Kind.IsInteger() && name.Kind.IsNumber()
}

// eachSource visits the rules that give a narrow column values other than those of another, and says
// for people where these come from. A rule with alternatives is visited with each as its head.
func (l linking) eachSource(narrow map[column]value.Type, visit func(c column, r *Rule, source string)) {
	for _, r := range l.Rules {
		for _, head := range r.heads() {
			for i, t := range head.Args {
				own, from := column{head.Relation, i}, column{}
				if narrow[own].Kind == value.Unknown {
					continue
				}
				if t.IsVar() {
					from = firstColumn(t, r.Body)
				}
				if narrow[from].Kind == value.Unknown {
					visit(own, r.With(head, r.Body...), describeSource(from, own))
				}
			}
		}
	}
}

func describeSource(from, to column) string {
	if r := from.relation; r != nil && r.Table != nil && !r.Table.IsQuery() && len(r.Values[from.index].Columns) == 1 {
		return fmt.Sprintf("column %s of %s", r.Table.Columns[r.Values[from.index].Columns[0]].Name, r.Table.Name)
	}
	return "an argument of " + to.relation.Name
}

// computedColumns marks those whose values reach a condition or an aggregate that minds their type.
func (l linking) computedColumns() map[column]bool {
	copiedFrom := digraph.Edges[column]{}
	var operands []column
	for from, targets := range copiedTo(l.Program) {
		for _, to := range targets {
			copiedFrom.Add(to, from)
			a, aggregate := atomOf(to.relation), to.relation.AggregateAt(to.index)
			isOperand := a.IsCondition() && !isDiffers(a) && !a.invents()
			isAggregated := aggregate != nil && aggregate.Function != logic.Count
			if isOperand || isAggregated {
				operands = append(operands, to)
			}
		}
	}
	return digraph.Reach(copiedFrom.From, operands...)
}
