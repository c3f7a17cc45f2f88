package plan

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// forUpkeep rewrites a program so that any rule can be followed through indexes of ours, from any of
// its atoms and back from its head. It only gives names to parts of rules, so the outputs stay the same.
func forUpkeep(p *datalog.Program, engine value.Engine) (*datalog.Program, []*reading) {
	w := &upkeepRewriter{engine: engine, parts: map[partKey]*datalog.Relation{}}
	definitions := p.ByHead()
	var others []*datalog.Rule
	for _, r := range p.Rules {
		if len(definitions[r.Head.Relation]) == 1 && w.isReading(r) {
			w.addReading(&reading{relation: r.Head.Relation, rule: r})
		} else {
			others = append(others, r)
		}
	}
	for _, r := range others {
		r = w.withReadings(r)
		r = w.withAlikeJoins(r)
		r = w.withMatchesKept(r)
		r = w.withWitness(r)
		w.rules = append(w.rules, r)
	}
	return p.WithRules(w.rules), w.readings
}

type upkeepRewriter struct {
	engine   value.Engine
	rules    []*datalog.Rule
	readings []*reading
	// parts has the relations that hold some columns of one atom's rows.
	parts map[partKey]*datalog.Relation
}

// partKey identifies the rows that an atom matches, the variables that are kept of them, and their types.
type partKey struct {
	of         *datalog.Relation
	pattern    string
	isNumbered bool
}

func keyOfPart(head, a datalog.Atom) partKey {
	variables := datalog.Variables(head, a)
	return partKey{of: a.Relation, pattern: fmt.Sprintf("%q %v", patternOf(a, variables), head.Relation.Types)}
}

// isReading reports whether a rule gives some columns of one table as they are, so that its head can be the reading.
func (w *upkeepRewriter) isReading(r *datalog.Rule) bool {
	if len(r.Body) != 1 || r.Body[0].Relation.Table == nil || r.Body[0].Not || r.Head.Relation.IsAggregate() {
		return false
	}
	types := r.Head.Relation.Types
	return slices.Equal(datalog.Variables(r.Head), r.Head.Args) &&
		slices.Equal(types, typesIn(r.Head.Args, r.Body)) &&
		!slices.ContainsFunc(types, w.engine.HasSpellings)
}

func (w *upkeepRewriter) addReading(r *reading) {
	key := keyOfPart(r.rule.Head, r.rule.Body[0])
	key.isNumbered = r.isNumbered
	w.parts[key] = r.relation
	w.readings = append(w.readings, r)
	w.rules = append(w.rules, r.rule.With(atomStarting(r.relation, r.rule.Head.Args), r.rule.Body...))
}

// atomStarting returns an atom in which only the first arguments matter.
func atomStarting(r *datalog.Relation, args []logic.Term) datalog.Atom {
	return datalog.Atom{Relation: r, Args: slices.Concat(args, slices.Repeat([]logic.Term{datalog.Any()}, r.Arity-len(args)))}
}

// withReadings has a rule read the user's tables only through readings.
func (w *upkeepRewriter) withReadings(r *datalog.Rule) *datalog.Rule {
	body := slices.Clone(r.Body)
	for i, a := range r.Body {
		if a.Relation.Table == nil {
			continue
		}
		a.Not = false
		head := datalog.Over(a.Relation.Name, sharedVariables(r, i), []datalog.Atom{a})
		isNumbered := r.Head.Relation.CountsMatches() && !r.Body[i].Not
		if isNumbered && len(head.Args) == 0 { // the rows need a column to be counted by
			head = datalog.Over(a.Relation.Name, []logic.Term{logic.Typed("1", logic.XSD+"integer")}, nil)
		}
		key := keyOfPart(head, a)
		key.isNumbered = isNumbered
		if w.parts[key] == nil {
			w.addReading(newReading(&datalog.Rule{Head: head, Body: []datalog.Atom{a}}, w.engine, isNumbered))
		}
		body[i] = atomStarting(w.parts[key], head.Args)
		body[i].Not = r.Body[i].Not
	}
	return withBody(r, body)
}

func withBody(r *datalog.Rule, body []datalog.Atom) *datalog.Rule {
	own := *r
	own.Body = body
	return &own
}

// sharedVariables lists those of the ith atom that the rest of a rule has too.
func sharedVariables(r *datalog.Rule, i int) []logic.Term {
	rest := slices.Concat(r.Body[:i], r.Body[i+1:], []datalog.Atom{r.Head})
	elsewhere := datalog.Variables(rest...)
	return lists.Filter(datalog.Variables(r.Body[i]), func(v logic.Term) bool { return slices.Contains(elsewhere, v) })
}

// areAlike reports whether values of two types meet as they are, so that an index on either finds the other.
func areAlike(a, b value.Type) bool {
	return a.Kind == b.Kind && value.Common(a, b).Kind == a.Kind || a.Kind.IsInteger() && b.Kind.IsInteger()
}

func (w *upkeepRewriter) meetsAsItIs(own, common value.Type) bool {
	return areAlike(own, common) || w.engine == value.SQLite && own.Kind.IsNumber() && common.Kind.IsNumber()
}

// withAlikeJoins gives a relation of its own to an atom whose values must be converted to be joined. That
// has the converted values, and then the atom's row as it is.
func (w *upkeepRewriter) withAlikeJoins(r *datalog.Rule) *datalog.Rule {
	body := slices.Clone(r.Body)
	for i, a := range r.Body {
		if !a.IsPositive() {
			continue
		}
		shared := sharedVariables(r, i)
		own, common := typesIn(shared, r.Body[i:i+1]), typesIn(shared, r.Body)
		if slices.EqualFunc(own, common, w.meetsAsItIs) {
			continue
		}
		a = withoutAny(a, i)
		converted := datalog.Over(a.Relation.Name+"_converted", slices.Concat(shared, datalog.Variables(a)), []datalog.Atom{a})
		copy(converted.Relation.Types, common)
		key := keyOfPart(converted, a)
		if w.parts[key] == nil {
			w.parts[key] = converted.Relation
			w.rules = append(w.rules, r.With(converted, a))
		}
		body[i] = atomStarting(w.parts[key], shared)
	}
	return withBody(r, body)
}

func typesIn(variables []logic.Term, body []datalog.Atom) []value.Type {
	return datalog.Over("", variables, body).Relation.Types
}

// withoutAny returns the ith atom of a body with a variable of its own for each argument that does not matter.
func withoutAny(a datalog.Atom, i int) datalog.Atom {
	a.Args = slices.Clone(a.Args)
	for _, position := range a.PositionsOf(datalog.Any()) {
		a.Args[position] = logic.Var(fmt.Sprintf("_%d.%d", i, position))
	}
	return a
}

// leadsBack reports whether the ith argument of an atom has a variable's value just as each positive atom
// of a body does, and so can be looked up in them.
func leadsBack(a datalog.Atom, i int, body []datalog.Atom) bool {
	isBound := false
	for _, other := range lists.Filter(body, datalog.Atom.IsPositive) {
		for _, position := range other.PositionsOf(a.Args[i]) {
			if !areAlike(a.Relation.GivenType(i), other.Relation.Types[position]) {
				return false
			}
			isBound = true
		}
	}
	return isBound && datalog.IsVariable(a.Args[i])
}

// withMatchesKept puts a relation between a body and what cannot be followed back into it: a negated atom
// on a computed value, or a group with a value that is constant, converted or computed. It has a row for each match.
func (w *upkeepRewriter) withMatchesKept(r *datalog.Rule) *datalog.Rule {
	head, joined := r.Head.Relation, datalog.Variables(lists.Filter(r.Body, datalog.Atom.IsPositive)...)
	waits := func(a datalog.Atom) bool { return a.Not && !lists.IsSubset(datalog.Variables(a), joined) }
	isUnreachable := func(i int) bool { return !leadsBack(r.Head, i, r.Body) }
	var body []datalog.Atom
	for i, a := range lists.Filter(r.Body, func(a datalog.Atom) bool { return !waits(a) }) {
		if a.IsPositive() && head.CountsMatches() {
			a = withoutAny(a, i)
		}
		body = append(body, a)
	}
	variables := datalog.Variables(body...)
	switch {
	case slices.ContainsFunc(r.Body, waits):
		matches := datalog.Over(head.Name+"_matches", variables, body)
		w.rules = append(w.rules, r.With(matches, body...))
		return w.withMatchesKept(r.With(r.Head, append([]datalog.Atom{matches}, lists.Filter(r.Body, waits)...)...))
	case head.IsAggregate() && slices.ContainsFunc(head.GroupColumns(), isUnreachable):
		matches := datalog.Over(head.Name+"_matches", slices.Concat(r.Head.Args, variables), body)
		copy(matches.Relation.Types, lists.Map(lists.Indexes(head.Types), head.GivenType))
		w.rules = append(w.rules, r.With(matches, body...))
		return ruleOfFirstColumns(r, matches.Relation)
	}
	return r
}

// ruleOfFirstColumns returns a rule that gives r's head the first columns of another relation.
func ruleOfFirstColumns(r *datalog.Rule, from *datalog.Relation) *datalog.Rule {
	head, all := r.Head.Relation, datalog.Numbered(from.Arity)
	return r.With(datalog.Atom{Relation: head, Args: all[:head.Arity]}, datalog.Atom{Relation: from, Args: all})
}

// withWitness puts a relation between a body and a head with a value that is converted or computed. It
// keeps what that was made from:
//
//	next(M) :- n(N), M = N + 1.    becomes    witness(M, N) :- n(N), M = N + 1.
//	                                           next(M) :- witness(M, N).
func (w *upkeepRewriter) withWitness(r *datalog.Rule) *datalog.Rule {
	var inputs, known []logic.Term
	joined := datalog.Variables(lists.Filter(r.Body, datalog.Atom.IsPositive)...)
	for i, v := range r.Head.Args {
		switch {
		case !v.IsVar():
		case leadsBack(r.Head, i, r.Body):
			known = append(known, v)
		case slices.Contains(joined, v):
			inputs = append(inputs, v)
		default:
			inputs = append(inputs, datalog.Variables(lists.Filter(r.Body, isAssignment)...)...)
		}
	}
	inputs = lists.Filter(joined, func(v logic.Term) bool { return slices.Contains(inputs, v) && !slices.Contains(known, v) })
	head := r.Head.Relation
	if len(inputs) == 0 || head.IsAggregate() {
		return r
	}
	witness := datalog.Over(head.Name+"_witness", slices.Concat(r.Head.Args, inputs), r.Body)
	copy(witness.Relation.Types, head.Types)
	w.rules = append(w.rules, r.With(witness, r.Body...))
	return ruleOfFirstColumns(r, witness.Relation)
}

func isAssignment(a datalog.Atom) bool { return a.IsCondition() && !isTest(a) }
