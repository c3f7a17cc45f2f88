package proof

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Rows returns the rows that the proof rests on, each once, in the order printed.
func (p *Proof) Rows() []Row {
	var rows []Row
	for _, c := range p.claims() {
		if c.isRow() {
			rows = append(rows, c.by.row)
		}
	}
	return distinct(rows)
}

// Leaves is Rows together with the facts that rule files state, whose source is their position, and the
// negated atoms.
func (p *Proof) Leaves() []Row {
	var present, absent []Row
	for _, c := range p.claims() {
		s := c.by
		switch {
		case c.isRow():
			present = append(present, s.row)
		case s.kind == byRule && len(s.rule.Body) == 0 && len(s.rule.Head) > 0 && !c.atom.Predicate.Helper:
			present = append(present, Row{Atom: c.atom, Source: s.rule.Position.String()})
		}
		for _, a := range s.tests() {
			if a.Not {
				absent = append(absent, Row{Atom: a, Source: notFound})
			}
		}
	}
	return distinct(slices.Concat(present, absent))
}

func (c claim) isRow() bool { return c.by.kind == fromRow && !isGiven(c.atom) }

// distinct keeps the first row with each atom.
func distinct(rows []Row) []Row {
	seen := map[string]bool{}
	return slices.DeleteFunc(rows, func(row Row) bool {
		text := row.Atom.String()
		isRepeated := seen[text]
		seen[text] = true
		return isRepeated
	})
}

// Constraints returns the constraints that are violated in the proof, each once.
func (p *Proof) Constraints() []*logic.Rule {
	var constraints []*logic.Rule
	seen := map[*logic.Rule]bool{}
	for _, c := range p.claims() {
		if r := c.by.rule; c.by.kind == byRule && len(r.Head) == 0 && !seen[r] {
			seen[r] = true
			constraints = append(constraints, r)
		}
	}
	return constraints
}

// Warns reports whether the proof is of a constraint that only warns.
func (p *Proof) Warns() bool { return slices.ContainsFunc(p.Constraints(), (*logic.Rule).Warns) }
