// Package owldata makes data ranges complete for invented values.
//
// A range in a body is a condition, which holds only of the database's values. For an invented value, a
// helper says which set it is known to be in. The sets are the ranges that values are invented in, and
// their intersections with each other and with those that constraints limit a value to. What follows from
// each is worked out here, by package datarange, and becomes a rule: a contradiction if it is empty, the
// tests that its values pass, or the value itself if there is no other.
package owldata

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

const (
	// maxRules bounds the rules for the sets of one family, and maxCases the alternatives of one.
	maxRules = 5000
	maxCases = 32
)

// Encode replaces the ranges in a theory's heads, and adds what the ranges mean for invented values. The
// theory must hold all the rules that will be used with them.
func Encode(theory *logic.Theory) {
	if !inventsValues(theory) {
		return
	}
	for _, f := range familiesOf(theory.Rules) {
		hasRange := slices.ContainsFunc(f.inventions, func(in invention) bool { return !isEverything(in.within) })
		if hasRange || f.tests != nil || f.limits != nil {
			(&encoder{family: f, theory: theory}).encode()
		}
	}
}

func isEverything(r *datarange.Range) bool { return r.Op == datarange.Intersection && len(r.Args) == 0 }

func inventsValues(theory *logic.Theory) bool {
	isValued := map[logic.Predicate]bool{}
	for _, p := range theory.Valued {
		isValued[p] = true
	}
	return slices.ContainsFunc(theory.Rules, func(r *logic.Rule) bool {
		return slices.ContainsFunc(slices.Concat(r.Head...), func(a logic.Atom) bool {
			return isTest(a) || isValued[a.Predicate] && a.Args[1].IsVar() && len(having(a.Args[1], r.Body)) == 0
		})
	})
}

// encoder writes the rules of one family.
type encoder struct {
	*family
	*sets
	theory *logic.Theory
	// invented holds of every invented value.
	invented *set
	// asked are the sets of the tests, and named those of the constants.
	asked, named []*set
	// narrowings derive one set from two, and consequences all else.
	narrowings, consequences []*logic.Rule
	// isMet has the sets of the tests that an invented value can pass, and of the limits that narrow one's set.
	isMet map[*set]bool
	// isRead is set if a test or a gap reads a helper.
	isRead bool
	// hasFew is set if a value can stay unnamed among a few.
	hasFew bool
}

// The variables of the rules that are made here.
var subject, value = owllogic.Var(0), owllogic.Var(1)

func (e *encoder) encode() {
	first := e.theory.Rules[e.inventions[0].rule]
	var err error
	if e.sets, err = newSets(e.ranges()); err != nil {
		e.leaveOut(err.Error())
		return
	}
	e.isMet, e.invented = map[*set]bool{}, e.of(datarange.Combine(datarange.Intersection), first)
	var starts, limits []*set
	for _, in := range e.inventions {
		starts = append(starts, e.of(in.within, e.theory.Rules[in.rule]))
	}
	for _, l := range e.limits {
		limits = append(limits, e.of(l.within.Complement(), e.theory.Rules[l.rule]))
	}
	for _, t := range e.tests {
		e.asked = append(e.asked, e.of(t.within, e.theory.Rules[t.rule]))
	}
	for _, r := range e.constantRanges() {
		e.named = append(e.named, e.of(r, first))
	}
	narrowing := limits
	if e.merges {
		narrowing = slices.Concat(limits, starts)
	}
	if !e.close(distinct(starts), distinct(narrowing)) {
		e.leaveOut("they meet too many others")
		return
	}

	for _, p := range e.predicates {
		if e.hasFew && p.Arity == 2 {
			e.theory.FewValued = append(e.theory.FewValued, p)
		}
	}

	// Without any consequence, all that is left to check is a database value that takes an invented one's place.
	matters := e.consequences != nil || e.isRead
	if matters {
		e.theory.Rules = slices.Concat(e.theory.Rules, e.narrowings, e.consequences)
		e.addLimits(limits)
		e.addTests()
	}
	for i, in := range e.inventions {
		var marks []*set
		if matters {
			marks = append(marks, e.invented)
		}
		if starts[i] != e.invented && (matters || e.merges) {
			marks = append(marks, starts[i])
		}
		if starts[i] != e.invented && e.merges && slices.Index(starts, starts[i]) == i {
			e.add(rule(e.theory.Rules[in.rule], nil, starts[i].atom(value), in.within.Complement().Test(value)))
		}
		e.mark(in, marks...)
	}
}

func distinct(all []*set) []*set {
	all = slices.Clone(all)
	slices.SortFunc(all, func(a, b *set) int { return strings.Compare(a.helper.Name, b.helper.Name) })
	return slices.Compact(all)
}

func (e *encoder) ranges() []*datarange.Range {
	ranges := e.constantRanges()
	for _, in := range e.inventions {
		ranges = append(ranges, in.within)
	}
	for _, t := range slices.Concat(e.tests, e.limits) {
		ranges = append(ranges, t.within)
	}
	return ranges
}

func (e *encoder) constantRanges() []*datarange.Range {
	var ranges []*datarange.Range
	for _, t := range e.constants {
		if v, err := datarange.ValueOf(t); err == nil {
			ranges = append(ranges, datarange.Only(v))
		}
	}
	return ranges
}

// rule returns one that is cited as another is.
func rule(origin *logic.Rule, head [][]logic.Atom, body ...logic.Atom) *logic.Rule {
	return &logic.Rule{Head: head, Body: body, Label: origin.Label, Text: origin.Text, Position: origin.Position}
}

func only(a logic.Atom) [][]logic.Atom { return [][]logic.Atom{{a}} }

func (e *encoder) add(r *logic.Rule) { e.theory.Rules = append(e.theory.Rules, r) }

func without(body []logic.Atom, unwanted ...logic.Atom) []logic.Atom {
	return slices.DeleteFunc(slices.Clone(body), func(a logic.Atom) bool {
		return slices.ContainsFunc(unwanted, func(b logic.Atom) bool { return a.Predicate == b.Predicate && slices.Equal(a.Args, b.Args) })
	})
}

// addLimits says each limit of invented values, as a rule:
//
//	! :- β, within(V, R).    gives    outside-R(V) :- β, invented(V).
func (e *encoder) addLimits(allowed []*set) {
	for i, l := range e.limits {
		if constraint, v := e.theory.Rules[l.rule], l.atom.Args[0]; e.isMet[allowed[i]] {
			e.add(rule(constraint, only(allowed[i].atom(v)), append(without(constraint.Body, l.atom), e.invented.atom(v))...))
		}
	}
}

// addTests has invented values pass the tests, by a helper for the property and the test together:
//
//	p-R(X, V) :- p(X, V), within(V, R).    p-R(X, V) :- p(X, V), R(V).
func (e *encoder) addTests() {
	isDefined := map[logic.Predicate]bool{}
	for i, t := range e.tests {
		if !e.isMet[e.asked[i]] {
			continue
		}
		own, v := *e.theory.Rules[t.rule], t.atom.Args[0]
		edge := bindersOf(v, own.Body)[0] // an axiom has it as the value of a property
		helper := owllogic.Helper(edge.Predicate.LocalName(), edge.Predicate.Name+t.within.String(), len(edge.Args))
		tested := owllogic.Apply(helper, edge.Args...)
		own.Body = append(without(own.Body, edge, t.atom), tested)
		e.theory.Rules[t.rule] = &own
		if !isDefined[helper] {
			isDefined[helper] = true
			general := owllogic.Apply(edge.Predicate, []logic.Term{subject, value}[2-len(edge.Args):]...)
			head := only(owllogic.Apply(helper, general.Args...))
			e.add(rule(&own, head, general, t.within.Test(value)))
			e.add(rule(&own, head, general, e.asked[i].atom(value)))
		}
	}
}

// mark puts helpers in place of what a head says of an invention's range.
func (e *encoder) mark(in invention, marks ...*set) {
	own := *e.theory.Rules[in.rule]
	own.Head = slices.Clone(own.Head)
	conjunction := slices.DeleteFunc(slices.Clone(own.Head[in.alternative]), func(a logic.Atom) bool {
		return isTest(a) && a.Args[0] == in.variable
	})
	for _, s := range marks {
		conjunction = append(conjunction, s.atom(in.variable))
	}
	own.Head[in.alternative] = conjunction
	e.theory.Rules[in.rule] = &own
}

// leaveOut invents the values in no range, and reports that.
func (e *encoder) leaveOut(why string) {
	for _, in := range e.inventions {
		e.mark(in)
		e.gap(e.theory.Rules[in.rule], "the data ranges of an unnamed value are not compared: "+why, in.atoms[0].Predicate)
	}
}

func (e *encoder) gap(origin *logic.Rule, reason string, needs logic.Predicate) {
	gap := atoms.GapAt(origin, reason)
	gap.Needs, gap.Affects, gap.HidesViolation = []logic.Predicate{needs}, e.predicates, true
	e.theory.Gaps = append(e.theory.Gaps, gap)
}
