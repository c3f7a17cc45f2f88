package rewriter

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/parameter"
	"github.com/rewritesql/rewrite-sql/logic"
)

// withEqualityInDatalog says what the equalities of a saturation mean. All are between database values.
//
// A key becomes a constraint, and a fact passes from a name to each that is linked with it:
//
//	X = Y :- β.       becomes    ! :- β, differs(X, Y).
//	same(X, Y) :- β.  brings     same(Y, X) :- same(X, Y).    p(…, Y, …) :- p(…, X, …), same(X, Y).
//
// The least model is then that of the data with each individual's names made one, and written out
// for every name. Saturation is complete for any data, and so for that.
func (p *Problem) withEqualityInDatalog(datalog []*logic.Rule) []*logic.Rule {
	if p.symbols.equalities() == nil {
		return datalog
	}
	var holdsNames map[column]bool
	if p.mergesNames {
		holdsNames = p.columnsOfNames(datalog)
	}
	var rules []*logic.Rule
	for _, r := range datalog {
		if r = p.withConditions(r, holdsNames); r != nil {
			rules = append(rules, r)
		}
	}
	if p.mergesNames {
		rules = append(rules, p.congruence(rules, holdsNames)...)
	}
	return rules
}

func isEqualityAtom(alternative []logic.Atom) bool {
	return alternative[0].Predicate == logic.Equality() || alternative[0].Predicate == equality.Link()
}

// withConditions moves the keys of a head into the body, and keeps a name from being linked with
// itself. It returns nil for a rule that always holds.
func (p *Problem) withConditions(r *logic.Rule, holdsNames map[column]bool) *logic.Rule {
	if !slices.ContainsFunc(r.Head, isEqualityAtom) {
		return r
	}
	own := &logic.Rule{Body: slices.Clone(r.Body), Parents: []*logic.Rule{r}}
	isName := func(t logic.Term) bool {
		columns := columnsOf(t, r.Body)
		return holdsNames != nil && (t.IsVar() || p.isName(t)) && !slices.ContainsFunc(columns, func(c column) bool { return !holdsNames[c] })
	}
	for _, alternative := range r.Head {
		isKey := alternative[0].Predicate == logic.Equality()
		if !isKey {
			own.Head = append(own.Head, alternative)
		}
		if !isEqualityAtom(alternative) {
			continue
		}
		a, b := alternative[0].Args[0], alternative[0].Args[1]
		if a == b {
			return nil
		}
		surelyDiffer := !a.IsVar() && !b.IsVar() && (a.Kind != logic.Literal || b.Kind != logic.Literal)
		if !surelyDiffer && !slices.ContainsFunc(own.Body, isAtom(equality.Differs(a, b))) {
			own.Body = append(own.Body, equality.Differs(a, b))
		}
		for _, end := range alternative[0].Args {
			if !isKey && end.IsVar() && slices.ContainsFunc(r.Origins(), p.isMixed) {
				own.Body = append(own.Body, equality.IsResource(end))
			}
		}
		if isKey && isName(a) && isName(b) {
			own.Body = append(own.Body, logic.Atom{Predicate: equality.Equal(), Args: []logic.Term{a, b}, Not: true})
		}
	}
	return own
}

func isAtom(a logic.Atom) func(logic.Atom) bool {
	return func(b logic.Atom) bool { return a.Predicate == b.Predicate && slices.Equal(a.Args, b.Args) }
}

// column is an argument of a predicate.
type column struct {
	predicate logic.Predicate
	index     int
}

// columnsOf returns the columns from which a variable of a body takes its values.
func columnsOf(v logic.Term, body []logic.Atom) []column {
	var columns []column
	for _, a := range body {
		for i, t := range a.Args {
			if t == v && v.IsVar() && !a.Not && a.Predicate.Condition == nil {
				columns = append(columns, column{a.Predicate, i})
			}
		}
	}
	return columns
}

// columnsOfNames returns the columns that can hold an individual: those that the database can give one,
// and those to which a rule does. What the database has as the value of a data property is none.
func (p *Problem) columnsOfNames(datalog []*logic.Rule) map[column]bool {
	var h digraph.Implications[column]
	isData := func(c column) bool { return c.index == 1 && p.isData[c.predicate] }
	isDerived := map[logic.Predicate]bool{}
	for _, r := range datalog {
		for _, a := range slices.Concat(r.Head...) {
			isDerived[a.Predicate] = true
			for i, t := range a.Args {
				own, from := column{a.Predicate, i}, columnsOf(t, r.Body)
				isConstant := !t.IsVar() && p.isName(t) && (t.Kind != logic.Literal || !isData(own))
				isComputed := t.IsVar() && from == nil && !a.Predicate.Helper && !isData(own)
				if isConstant || isComputed || from != nil {
					h.Add(from, own)
				}
			}
		}
	}
	for _, name := range p.symbols.predicates {
		isStored := !isDerived[name] || !name.Helper && (p.options.Stored == nil || p.options.Stored(name))
		for i := range name.Arity {
			if own := (column{name, i}); isStored && !isData(own) {
				h.Add(nil, own)
			}
		}
	}
	holdsNames := h.Solve()
	for _, r := range p.aggregates {
		for _, a := range r.Aggregates {
			if a.Function != logic.Min && a.Function != logic.Max {
				delete(holdsNames, column{r.Head[0][0].Predicate, a.Argument})
			}
		}
	}
	return holdsNames
}

// congruence returns the rules that give each name the facts of the others, for all that is read or wanted.
func (p *Problem) congruence(datalog []*logic.Rule, holdsNames map[column]bool) []*logic.Rule {
	x, y := logic.Var("X"), logic.Var("Y")
	link := func(a, b logic.Term) logic.Atom {
		return logic.Atom{Predicate: equality.Link(), Args: []logic.Term{a, b}}
	}
	rule := func(head logic.Atom, body ...logic.Atom) *logic.Rule {
		return &logic.Rule{Head: [][]logic.Atom{{head}}, Body: body}
	}
	rules := []*logic.Rule{rule(link(y, x), link(x, y))}
	for _, name := range p.usedPredicates(datalog) {
		if name == equality.Equal() {
			rules = append(rules, rule(logic.Atom{Predicate: name, Args: []logic.Term{x, x}}, link(x, y)))
		}
		with := func(i int, t logic.Term) logic.Atom {
			a := logic.Atom{Predicate: name, Args: make([]logic.Term, name.Arity)}
			for j := range a.Args {
				a.Args[j] = logic.Var("Z" + strconv.Itoa(j+1))
			}
			a.Args[i] = t
			return a
		}
		for i := range name.Arity {
			if holdsNames[column{name, i}] {
				rules = append(rules, rule(with(i, y), with(i, x), link(x, y)))
			}
		}
	}
	return rules
}

// usedPredicates lists the goals, and the predicates that a body reads.
func (p *Problem) usedPredicates(datalog []*logic.Rule) []logic.Predicate {
	var used []logic.Predicate
	isListed := map[logic.Predicate]bool{equality.Link(): true}
	add := func(name logic.Predicate) {
		if _, isParameter := parameter.NameOf(name); !isListed[name] && !isParameter && name.Condition == nil {
			isListed[name] = true
			used = append(used, name)
		}
	}
	for id, isGoal := range p.isGoal() {
		if isGoal {
			add(p.symbols.predicates[id])
		}
	}
	for _, r := range datalog {
		for _, a := range r.Body {
			add(a.Predicate)
		}
	}
	return used
}
