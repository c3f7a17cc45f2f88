package proof

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// term is NULL, a constant, or from program.firstInvented on an invented value.
// In a pattern, ^i (which is below 0) is variable i.
type term int32

const null term = 0

type predicate int32

// The predicates that every program has.
const (
	falsumPredicate predicate = iota
	topPredicate
)

type pattern struct {
	predicate predicate
	args      []term
}

type groundRow struct {
	pattern
	row *Row
}

type use struct {
	rule *rule
	atom int
}

type relation struct {
	uses []use
	// triggers is the rule that this predicate is the trigger of, if it is one.
	triggers *rule
	// name is the zero Predicate for a trigger.
	name logic.Predicate
}

// valued holds the properties whose second argument is a data value.
type valued map[logic.Predicate]bool

func valuedIn(theory logic.Theory) valued {
	v := valued{}
	for _, p := range theory.Valued {
		v[p] = true
	}
	return v
}

// isIndividual reports whether logic.Top holds of whatever is the ith argument of a fact.
func (v valued) isIndividual(p logic.Predicate, i int) bool { return !p.Helper && (i == 0 || !v[p]) }

// program is what of the rules and rows can matter to the goal, with symbols numbered.
type program struct {
	predicates map[logic.Predicate]predicate
	relations  []relation
	terms      map[logic.Term]term
	constants  []logic.Term
	stated     []*rule // the rules without a body
	rows       []groundRow
	goal       pattern
	combines   bool // some rule does
	usesTop    bool
	valued     valued
	written    []term // if it uses logic.Top, the names that no row shows to be individuals
}

func compile(theory logic.Theory, rows []Row, goal logic.Atom) *program {
	p := &program{predicates: map[logic.Predicate]predicate{}, terms: map[logic.Term]term{}}
	p.valued = valuedIn(theory)
	p.predicate(falsum.Predicate)
	p.predicate(logic.Top())
	p.constant(logic.Term{})
	p.goal = p.pattern(goal, p.constant)
	kept, needed := useful(applicable(theory.Rules, rows), goal.Predicate)
	for _, r := range kept {
		p.addRule(p.compileRule(r, needed))
	}
	p.usesTop = needed[logic.Top()]
	if p.usesTop {
		for _, r := range theory.Rules {
			p.addConstants(r)
		}
	}
	inRow, written := map[logic.Term]bool{}, p.firstInvented()
	for i, row := range rows {
		keep := needed[row.Atom.Predicate]
		for j, t := range row.Atom.Args {
			if p.usesTop && !inRow[t] && p.valued.isIndividual(row.Atom.Predicate, j) { // a row that no rule reads still shows that a value exists
				inRow[t], keep = true, true
			}
		}
		if keep {
			p.rows = append(p.rows, groundRow{p.pattern(row.Atom, p.constant), &rows[i]})
		}
	}
	for t := null + 1; p.usesTop && t < written; t++ {
		if c := p.constants[t]; !inRow[c] && c.Kind != logic.Literal {
			p.written = append(p.written, t)
		}
	}
	return p
}

func (p *program) firstInvented() term { return term(len(p.constants)) }

func (p *program) constant(t logic.Term) term {
	id, known := p.terms[t]
	if !known {
		id = p.firstInvented()
		p.terms[t], p.constants = id, append(p.constants, t)
	}
	return id
}

func (p *program) addConstants(r *logic.Rule) {
	for _, a := range slices.Concat(r.Body, slices.Concat(r.Head...)) {
		for _, t := range a.Args {
			if !t.IsVar() {
				p.constant(t)
			}
		}
	}
}

func (p *program) predicate(name logic.Predicate) predicate {
	id, known := p.predicates[name]
	if !known {
		id = predicate(len(p.relations))
		p.predicates[name], p.relations = id, append(p.relations, relation{name: name})
	}
	return id
}

func (p *program) pattern(a logic.Atom, number func(logic.Term) term) pattern {
	args := make([]term, len(a.Args))
	for i, t := range a.Args {
		args[i] = number(t)
	}
	return pattern{p.predicate(a.Predicate), args}
}
