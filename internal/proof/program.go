package proof

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// term is NULL, a constant, or from program.firstInvented on an invented value.
// In a pattern, ^i is variable i.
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

// rule is a user's rule without the head atoms that cannot help. One that invents values becomes
// two: body → trigger(frontier), and trigger(frontier) → head. So values are invented once for each
// frontier, and inventing can be put off by leaving the trigger fact aside.
type rule struct {
	source *logic.Rule
	body   []pattern
	head   [][]pattern
	atoms  [][]logic.Atom // head as the user wrote it
	// variables has the body's first, then the invented ones.
	variables []variable
	invents   int
	frontier  []term // the variables that body and head share
	combines  bool   // no one atom of the body has the whole frontier
	clashing  []term // the terms that must be two different database values, in a key's constraint
}

type variable struct {
	nullable bool // it occurs once in the user's rule
	matters  bool // it occurs in the head, or twice in the body
	named    bool // it takes no invented value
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
	if p.usesTop = needed[logic.Top()]; p.usesTop {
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

// numbering numbers the variables of a rule as they appear, and notes how they occur.
type numbering struct {
	program   *program
	ids       map[logic.Term]term
	variables []variable
}

func (n *numbering) number(t logic.Term) term {
	if !t.IsVar() {
		return n.program.constant(t)
	}
	if id, known := n.ids[t]; known {
		n.variables[^id].nullable, n.variables[^id].matters = false, true
		return id
	}
	n.ids[t] = ^term(len(n.variables))
	n.variables = append(n.variables, variable{nullable: true})
	return n.ids[t]
}

func (p *program) compileRule(source *logic.Rule, needed map[logic.Predicate]bool) *rule {
	r, n := &rule{source: source}, numbering{program: p, ids: map[logic.Term]term{}}
	for _, a := range source.Body {
		r.body = append(r.body, p.pattern(a, n.number))
	}
	for _, t := range clashingTerms(source) {
		r.clashing = append(r.clashing, n.number(t))
	}
	inBody := term(len(n.variables))
	for _, alternative := range alternatives(source) {
		var patterns []pattern
		var atoms []logic.Atom
		for _, a := range alternative {
			for _, t := range a.Args {
				if id, known := n.ids[t]; known && ^id < inBody {
					n.variables[^id].nullable, n.variables[^id].named = false, source.Named
					if needed[a.Predicate] {
						r.frontier = append(r.frontier, id)
					}
				}
			}
			if needed[a.Predicate] {
				patterns, atoms = append(patterns, p.pattern(a, n.number)), append(atoms, a)
			}
			for i := range n.variables {
				n.variables[i].nullable = n.variables[i].nullable || isCongruence(source) // a row keeps its NULLs
			}
		}
		r.head, r.atoms = append(r.head, patterns), append(r.atoms, atoms)
		// Each alternative invents its own values.
		maps.DeleteFunc(n.ids, func(_ logic.Term, id term) bool { return ^id >= inBody })
	}
	slices.Sort(r.frontier)
	r.frontier, r.variables, r.invents = slices.Compact(r.frontier), n.variables, len(n.variables)-int(inBody)
	r.combines = len(r.frontier) > 0 && !slices.ContainsFunc(r.body, func(atom pattern) bool {
		return !slices.ContainsFunc(r.frontier, func(v term) bool { return !slices.Contains(atom.args, v) })
	})
	return r
}

func (p *program) addRule(r *rule) {
	if r.invents > 0 {
		trigger := []pattern{{predicate(len(p.relations)), r.frontier}}
		second := *r
		second.body = trigger
		p.relations = append(p.relations, relation{triggers: &second})
		r.head, r.atoms, r.invents = [][]pattern{trigger}, nil, 0
	}
	for i, atom := range r.body {
		p.relations[atom.predicate].uses = append(p.relations[atom.predicate].uses, use{r, i})
	}
	if len(r.body) == 0 {
		p.stated = append(p.stated, r)
	}
	p.combines = p.combines || r.combines
}
