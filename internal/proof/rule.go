package proof

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"

	"github.com/rewritesql/rewrite-sql/logic"
)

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
	r.clashing = lists.Map(clashingTerms(source), n.number)
	inBody := term(len(n.variables))
	for _, alternative := range alternatives(source) {
		for _, v := range n.known(alternative) {
			n.variables[^v].nullable, n.variables[^v].named = false, source.Named
		}
		atoms := lists.Filter(alternative, func(a logic.Atom) bool { return needed[a.Predicate] })
		r.frontier = append(r.frontier, n.known(atoms)...)
		r.atoms = append(r.atoms, atoms)
		r.head = append(r.head, lists.Map(atoms, func(a logic.Atom) pattern { return p.pattern(a, n.number) }))
		// Each alternative invents its own values.
		maps.DeleteFunc(n.ids, func(_ logic.Term, id term) bool { return ^id >= inBody })
	}
	if isCongruence(source) { // a row keeps its NULLs
		for i := range n.variables {
			n.variables[i].nullable = true
		}
	}
	r.frontier = lists.SortedDistinct(r.frontier)
	r.variables, r.invents = n.variables, len(n.variables)-int(inBody)
	hasFrontier := func(atom pattern) bool { return lists.IsSubset(r.frontier, atom.args) }
	r.combines = len(r.frontier) > 0 && !slices.ContainsFunc(r.body, hasFrontier)
	return r
}

// known lists the variables of the atoms that have a number already.
func (n *numbering) known(atoms []logic.Atom) []term {
	var ids []term
	for _, a := range atoms {
		for _, t := range a.Args {
			if id, isKnown := n.ids[t]; isKnown {
				ids = append(ids, id)
			}
		}
	}
	return ids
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
