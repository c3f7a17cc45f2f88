package proof

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Check replays a proof against the rules and rows, and says what is wrong with the first step that
// does not follow.
func Check(p *Proof, theory logic.Theory, rows []Row, goal Goal) error {
	c := checker{
		rules: map[*logic.Rule]bool{}, rows: map[rowKey]bool{},
		verdicts: map[*step]*verdict{}, invented: map[logic.Term]bool{}, valued: valuedIn(theory),
	}
	for _, r := range theory.Rules {
		c.rules[r] = true
	}
	for _, row := range rows {
		c.rows[keyOf(row)] = true
	}
	if !isFalsum(p.root.atom) && !same(p.root.atom, goal.atom) {
		return fmt.Errorf("the proof is of %s, not of %s", atomText(p.root.atom), goal)
	}
	_, err := c.claim(p.root)
	return err
}

type rowKey struct{ atom, source string }

func keyOf(row Row) rowKey { return rowKey{row.Atom.String(), row.Source} }

func same(a, b logic.Atom) bool { return a.Predicate == b.Predicate && slices.Equal(a.Args, b.Args) }

type checker struct {
	rules    map[*logic.Rule]bool
	rows     map[rowKey]bool
	valued   valued
	verdicts map[*step]*verdict // nil while the step is being checked
	invented map[logic.Term]bool
	open     []*step // the assumptions of the cases around the step being checked
}

// verdict is what a correct step shows.
type verdict struct {
	concludes map[string]bool
	// needs has bit d set if the step rests on open[d]. A case is entered only once, so while the
	// innermost of those is open, all are.
	needs     *big.Int
	innermost *step
}

func (c *checker) claim(cl claim) (*verdict, error) {
	v, seen := c.verdicts[cl.by]
	if !seen {
		c.verdicts[cl.by] = nil
		v = &verdict{concludes: map[string]bool{}, needs: new(big.Int)}
		if err := c.step(cl, v); err != nil {
			return nil, err
		}
		c.accept(cl.by, v)
	}
	if v == nil {
		return nil, fault(cl, errors.New("the step rests on itself"))
	}
	if n := v.needs.BitLen(); n > len(c.open) || n > 0 && c.open[n-1] != v.innermost {
		return nil, fault(cl, errOutOfScope)
	}
	if !v.concludes[cl.atom.String()] {
		return nil, fault(cl, errors.New("the step does not conclude it"))
	}
	return v, nil
}

var errOutOfScope = errors.New("an assumption is used outside its case")

func fault(cl claim, cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", atomText(cl.atom), cause)
}

func (c *checker) accept(s *step, v *verdict) {
	if n := v.needs.BitLen(); n > 0 {
		v.innermost = c.open[n-1]
	}
	c.verdicts[s] = v
}

func (c *checker) step(cl claim, v *verdict) error {
	s := cl.by
	for _, premise := range s.premises {
		below, err := c.claim(premise)
		if err != nil {
			return err
		}
		v.needs.Or(v.needs, below.needs)
	}
	switch s.kind {
	case fromRow:
		if !c.rows[keyOf(s.row)] {
			return fault(cl, errors.New("there is no such row"))
		}
		v.concludes[s.row.Atom.String()] = true
		return nil
	case isValue:
		v.concludes[cl.atom.String()] = cl.atom.Predicate == logic.Top() && c.isIndividual(cl.atom.Args[0], s.premises)
		return nil
	case assumed:
		return fault(cl, errOutOfScope) // within its case it has a verdict
	}
	if err := c.body(s); err != nil {
		return fault(cl, err)
	}
	head := alternatives(s.rule)
	switch {
	case s.kind == byRule && len(head) == 1:
		return fault(cl, c.conclude(s.rule, head[0], s.values, v))
	case s.kind == byCases && len(head) == len(s.cases):
		return c.cases(cl, v)
	}
	return fault(cl, errors.New("not every case of the rule is covered"))
}

// isIndividual reports whether t is a name, or stands in a premise where no data value does.
func (c *checker) isIndividual(t logic.Term, premises []claim) bool {
	for _, premise := range premises {
		for i, arg := range premise.atom.Args {
			if arg == t && t != (logic.Term{}) && c.valued.isIndividual(premise.atom.Predicate, i) {
				return true
			}
		}
	}
	return t.Kind == logic.IRI || t.Kind == logic.Blank
}

// body checks that the premises are the rule's body under the step's values.
func (c *checker) body(s *step) error {
	if !c.rules[s.rule] {
		return errors.New("there is no such rule")
	}
	if !slices.EqualFunc(s.rule.Body, s.premises, func(a logic.Atom, premise claim) bool {
		return same(s.values.apply(a), premise.atom)
	}) {
		return errors.New("the premises are not the rule's body")
	}
	if !s.clashes() {
		return errors.New("the key is not violated")
	}
	occurrences := map[logic.Term]int{}
	for _, a := range slices.Concat(s.rule.Body, slices.Concat(s.rule.Head...)) {
		for _, t := range a.Args {
			if t.IsVar() {
				occurrences[t]++
			}
		}
	}
	for _, variable := range variables(s.rule.Body, nil) {
		if s.values[variable] == (logic.Term{}) && occurrences[variable] > 1 && !isCongruence(s.rule) {
			return fmt.Errorf("%s occurs twice, so it cannot be NULL", variable)
		}
	}
	return nil
}

// conclude checks that an alternative's existential variables get new values, and adds it to v.
// The premises have been checked, so the values in them are not new.
func (c *checker) conclude(r *logic.Rule, alternative []logic.Atom, values substitution, v *verdict) error {
	for _, variable := range variables(alternative, r.Body) {
		value := values[variable]
		if !isInvented(value) || c.invented[value] {
			return fmt.Errorf("the value of %s is not new", variable)
		}
		c.invented[value] = true
	}
	for _, a := range alternative {
		v.concludes[values.apply(a).String()] = true
	}
	return nil
}

func (c *checker) cases(cl claim, v *verdict) error {
	s, depth := cl.by, len(c.open)
	for n, b := range s.cases {
		if !isFalsum(b.result.atom) && !same(b.result.atom, cl.atom) {
			return fault(cl, fmt.Errorf("case %d leads to %s instead", n+1, atomText(b.result.atom)))
		}
		_, seen := c.verdicts[b.assumption]
		if seen || slices.ContainsFunc(variables(s.rule.Body, nil), func(t logic.Term) bool { return b.assumption.values[t] != s.values[t] }) {
			return fault(cl, fmt.Errorf("case %d does not assume an alternative of the rule", n+1))
		}
		assumption := &verdict{concludes: map[string]bool{}, needs: new(big.Int).SetBit(new(big.Int), depth, 1)}
		if err := c.conclude(s.rule, alternatives(s.rule)[n], b.assumption.values, assumption); err != nil {
			return fault(cl, err)
		}
		c.open = append(c.open, b.assumption)
		c.accept(b.assumption, assumption)
		result, err := c.claim(b.result)
		if err != nil {
			return err
		}
		c.open = c.open[:depth]
		v.needs.Or(v.needs, result.needs).SetBit(v.needs, depth, 0)
	}
	v.concludes[cl.atom.String()] = true
	return nil
}
