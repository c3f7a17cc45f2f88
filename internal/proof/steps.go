package proof

import (
	"maps"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/logic"
)

// translator turns inferences into steps in the user's own terms, and names the invented values.
type translator struct {
	program *program
	store   *store
	steps   map[*inference]*step
	counts  map[string]int // how many values have each noun
}

func newTranslator(p *program, s *store) *translator {
	return &translator{p, s, map[*inference]*step{}, map[string]int{}}
}

func (t *translator) claim(e evidence) claim {
	s := t.steps[e.by]
	if s == nil {
		s = t.step(e.by)
		t.steps[e.by] = s
	}
	switch s.kind {
	case fromRow:
		return claim{s.row.Atom, s}
	case isValue:
		return claim{logic.Atom{Predicate: logic.Top(), Args: []logic.Term{t.value(e, s)}}, s}
	case byCases:
		if i := slices.IndexFunc(s.cases, func(b branch) bool { return !isFalsum(b.result.atom) }); i >= 0 {
			return claim{s.cases[i].result.atom, s}
		}
		return claim{falsum, s}
	default:
		return claim{s.values.apply(e.by.instance.rule.atoms[e.by.alternative][e.index]), s}
	}
}

// value returns the argument of a fact of logic.Top.
func (t *translator) value(e evidence, s *step) logic.Term {
	value := t.store.atom(e.fact).args[0]
	if value < t.program.firstInvented() {
		return t.program.constants[value]
	}
	return s.premises[0].atom.Args[slices.Index(t.store.atom(e.by.premises[0].fact).args, value)]
}

func (t *translator) step(in *inference) *step {
	r, premises := in.instance.rule, in.premises
	if in.instance.row != nil {
		return &step{kind: fromRow, row: *in.instance.row}
	}
	if r.invents > 0 {
		premises = premises[0].by.premises // those of its trigger
	}
	s := &step{kind: isValue, rule: r.source}
	for _, premise := range premises {
		s.premises = append(s.premises, t.claim(premise))
	}
	if r.source == nil {
		return s
	}
	s.values = substitution{}
	for i, a := range r.source.Body {
		for j, variable := range a.Args {
			if variable.IsVar() {
				s.values[variable] = s.premises[i].atom.Args[j]
			}
		}
	}
	if len(r.head) == 1 {
		s.kind = byRule
		t.invent(s, 0)
		return s
	}
	s.kind = byCases
	for n, c := range in.cases {
		assumption := &step{kind: assumed, rule: s.rule, values: maps.Clone(s.values)}
		t.invent(assumption, n)
		t.steps[c.assumption] = assumption
		s.cases = append(s.cases, branch{assumption, t.claim(c.result)})
	}
	return s
}

// invent gives new values to the existential variables of an alternative.
func (t *translator) invent(s *step, alternative int) {
	atoms := alternatives(s.rule)[alternative]
	for _, variable := range variables(atoms, s.rule.Body) {
		noun := "value"
		for _, a := range slices.Backward(atoms) {
			if len(a.Args) == 1 && a.Args[0] == variable && isUsers(a) {
				noun = a.Predicate.LocalName()
			}
		}
		t.counts[noun]++
		s.values[variable] = logic.Var(noun + "#" + strconv.Itoa(t.counts[noun]))
	}
}
