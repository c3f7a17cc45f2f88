package engine

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// The solver and proofs tell values apart by their text. Where a type has an equality of its own, the
// database says which texts are one value.

// instance is a row of an output for the solver.
type instance struct {
	output datalog.Output
	texts  []string
}

func (i instance) types() []value.Type { return i.output.Relation.Types[i.output.FirstColumn():] }

// spellAlike gives equal values the same text.
func (v *evaluation) spellAlike(ctx context.Context, instances []instance) error {
	places := map[value.Type][]*string{}
	for _, row := range instances {
		for i, t := range row.types() {
			if value.HasOwnEquality(t) {
				places[value.Unmodified(t)] = append(places[value.Unmodified(t)], &row.texts[i])
			}
		}
	}
	for t, cells := range places {
		var texts []string
		for _, cell := range cells {
			texts = append(texts, *cell)
		}
		slices.Sort(texts)
		readings, err := v.session.ReadConstants(ctx, t, slices.Compact(texts), private.Token{})
		if err != nil {
			return err
		}
		for _, cell := range cells {
			if reading, isRead := readings[*cell]; isRead {
				*cell = reading.First
			}
		}
	}
	return nil
}

// withEqualsAlike returns a claim and its rows, with one constant for all that are equal as values of
// a type which the evaluation reads. The rules' own spelling is the one kept.
func (v *evaluation) withEqualsAlike(ctx context.Context, c claim, rows []proof.Row) (claim, []proof.Row, error) {
	c.rules, rows = slices.Clone(c.rules), slices.Clone(rows)
	var terms []*logic.Term
	own := func(a *logic.Atom) {
		a.Args = slices.Clone(a.Args)
		for i, t := range a.Args {
			if !t.IsVar() && t != (logic.Term{}) {
				terms = append(terms, &a.Args[i])
			}
		}
	}
	ownAll := func(atoms []logic.Atom) []logic.Atom {
		atoms = slices.Clone(atoms)
		for i := range atoms {
			own(&atoms[i])
		}
		return atoms
	}
	for n, r := range c.rules {
		rule := *r
		rule.Body, rule.Head = ownAll(r.Body), slices.Clone(r.Head)
		for i, alternative := range r.Head {
			rule.Head[i] = ownAll(alternative)
		}
		c.rules[n] = &rule
	}
	for i := range rows {
		own(&rows[i].Atom)
	}
	goal := proof.AtomOf(c.goal)
	own(&goal)
	c.goal = proof.Fact(goal)
	for _, t := range readingTypes(v.planner.Program) {
		if err := v.mergeEquals(ctx, t, terms); err != nil {
			return c, nil, err
		}
	}
	return c, rows, nil
}

// mergeEquals replaces each term with the first that is the same value of the type.
func (v *evaluation) mergeEquals(ctx context.Context, t value.Type, terms []*logic.Term) error {
	readings, err := v.readAs(ctx, t, terms)
	firsts := map[string]logic.Term{}
	for _, term := range terms {
		reading, isValue := readings[term.Text]
		if first, isKnown := firsts[reading.First]; isValue && isKnown {
			*term = first
		} else if isValue {
			firsts[reading.First] = *term
		}
	}
	return err
}

func (v *evaluation) readAs(ctx context.Context, t value.Type, terms []*logic.Term) (map[string]value.Reading, error) {
	constants, texts := make([]logic.Term, len(terms)), make([]string, len(terms))
	for i, term := range terms {
		constants[i], texts[i] = *term, term.Text
	}
	if value.IsDefined(t) {
		return v.session.ReadConstants(ctx, t, texts, private.Token{})
	}
	return value.ReadAll(constants, t.Kind), nil
}

// readingTypes lists the types that read constants, of the columns that a program reads as they are.
func readingTypes(p *datalog.Program) []value.Type {
	var types []value.Type
	for _, r := range p.Relations() {
		for _, t := range r.Types {
			if r.Table != nil && value.ReadsConstants(t) && !slices.Contains(types, value.Unmodified(t)) {
				types = append(types, value.Unmodified(t))
			}
		}
	}
	return types
}
