package rewriter

import (
	"context"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/logic"
)

// saturate returns the full clauses of the algorithm that the options name.
//
// The calculi of the thesis know no unguarded rule that reaches invented values. So the consequences of
// rooted rules come from hyperresolution, in a second run. It does all the work where a rule is cut,
// since that rule and the others feed each other.
func (p *Problem) saturate(ctx context.Context) ([]*clause, error) {
	if full := p.saturated; full != nil {
		p.saturated = nil
		return full, nil
	}
	if err := p.checkAlgorithm(); err != nil {
		return nil, err
	}
	p.rules = p.symbols.specialise(p.rules)
	if p.isAuto() || p.firstThatIs(cut) != nil {
		return p.run(ctx, p.calculus(Auto))
	}
	full, err := p.run(ctx, p.calculus(p.options.Algorithm))
	if err != nil || p.firstThatIs(rooted) == nil {
		return full, err
	}
	more, err := p.run(ctx, p.calculus(Auto))
	for _, c := range more {
		if c.reach == rooted || slices.ContainsFunc(c.head, p.symbols.isOwn) {
			full = append(full, c)
		}
	}
	return full, err
}

func (p *Problem) isAuto() bool { return p.options.Algorithm == Auto || p.options.Algorithm == "" }

func (p *Problem) checkAlgorithm() error {
	switch algorithm := p.options.Algorithm; algorithm {
	case "", Auto, Disjunctive:
		return nil
	case Guarded, Simple:
		if i := slices.IndexFunc(p.rules, func(r *tgd) bool { return len(r.head) > 1 }); i >= 0 {
			return fmt.Errorf("%s: the %s saturation takes no disjunction; use the algorithm auto or disjunctive",
				p.rules[i].source.Origins()[0].Position, algorithm)
		}
		return nil
	default:
		return fmt.Errorf("there is no algorithm %q: use auto, guarded, simple or disjunctive", algorithm)
	}
}

// calculus brings the rules into the normal form of an algorithm.
func (p *Problem) calculus(algorithm Algorithm) calculus {
	p.symbols.trace.start(algorithm)
	names := newNaming(p.symbols)
	switch algorithm {
	case Guarded:
		return newGuarded(names, p.rules)
	case Simple:
		return newSimple(names, p.rules)
	case Disjunctive:
		return newDisjunctive(names, p.rules)
	default:
		return newHyperresolution(names, p.rules)
	}
}

// firstThatIs returns the first rule of that reach, or nil.
func (p *Problem) firstThatIs(how reach) *tgd {
	if i := slices.IndexFunc(p.rules, func(r *tgd) bool { return r.reach == how }); i >= 0 {
		return p.rules[i]
	}
	return nil
}

// StepsIn says, a sentence each, where something else does the work of the algorithm that the options
// name. It is not for use outside this module.
func (p *Problem) StepsIn(private.Token) []string {
	if p.isAuto() || p.checkAlgorithm() != nil {
		return nil
	}
	var notes []string
	note := func(s statement, why, what string) {
		notes = append(notes, fmt.Sprintf("%s: the %s saturation %s, so %s", s.position, p.options.Algorithm, why, what))
	}
	const needsGuard = "cannot apply this to invented values without a guard"
	for _, gap := range p.gapsBeforeChase {
		if !slices.ContainsFunc(p.unpruned.gaps[:p.unpruned.ofRules], func(left logic.Gap) bool { return statementOf(left) == statementOf(gap) }) {
			note(statementOf(gap), "cannot apply this to invented values", "a Skolem chase first turns those that it meets into columns")
			break
		}
	}
	if r := p.firstThatIs(cut); r != nil {
		note(r.statement(), needsGuard, "hyperresolution (auto) saturates all the rules instead")
	} else if r := p.firstThatIs(rooted); r != nil {
		note(r.statement(), needsGuard, "hyperresolution (auto) rewrites it in a second run")
	}
	return notes
}
