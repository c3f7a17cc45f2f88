// Package rewriter saturates guarded existential rules into Datalog, which is disjunctive where
// the rules are. Over any database, the two entail the same facts.
//
// It implements the saturations of Kappelmann's thesis "Decision Procedures for Guarded Logics",
// and a faster one after the hyperresolution of Benedikt et al., "Rewriting the Infinite Chase".
// It knows no SQL.
package rewriter

import (
	"cmp"
	"context"
	"errors"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Algorithm names a saturation. All give equivalent results.
type Algorithm string

const (
	// Auto is the fastest complete saturation. The empty Algorithm means the same.
	Auto Algorithm = "auto"
	// Guarded is the thesis's guarded saturation, EVOLVE. It takes no disjunction.
	Guarded Algorithm = "guarded"
	// Simple is the thesis's simple saturation, which explodes on all but a few rules.
	Simple Algorithm = "simple"
	// Disjunctive is the thesis's disjunctive guarded saturation, D-EVOLVE.
	Disjunctive Algorithm = "disjunctive"
)

// DefaultMaxRules is the limit on derived rules where Options give none. So many take about 2 GB.
const DefaultMaxRules = 4_000_000

// ErrTooManyRules is wrapped by the error of a saturation that passes Options.MaxRules.
var ErrTooManyRules = errors.New("saturation passed the limit")

// Options say how to saturate, and how much of the result is wanted.
type Options struct {
	Algorithm Algorithm
	// MaxRules stops a saturation that derives more rules than this. A long rule counts as several.
	MaxRules int
	// Progress, if set, is told now and then how many rules have been derived.
	Progress func(derived int)
	// Stored, if set, says which predicates can have rows in the database. Rules that can then
	// never apply are left out.
	Stored func(logic.Predicate) bool
	// Goals, unless nil, lists the predicates that are wanted. Constraints always are.
	Goals []logic.Predicate
	// Questions are the branches of queries, written as rules whose head predicates occur in no
	// body. Their bodies need no guard, and their heads are goals.
	Questions []*logic.Rule
	// UniqueNames makes every equality a key, so that two names are never one individual.
	UniqueNames bool
}

// Problem is a theory made ready for saturation.
type Problem struct {
	options Options
	symbols *symbols
	facts   []*logic.Rule
	// aggregates are the rules with any that are needed.
	aggregates []*logic.Rule
	// rules are guarded, cut, rooted or plain.
	rules  []*tgd
	gaps   []logic.Gap
	direct bool
	// mayNameNothing is set where logic.Top matters, and the rules and their facts name no individual.
	mayNameNothing bool
	// mergesNames is set where an equality can merge names, and mergesInvented where one can be of an invented value.
	mergesNames, mergesInvented bool
	isValued, isData            map[logic.Predicate]bool
	// isLabel marks the constants that name no individual, where names merge.
	isLabel map[term]bool
	// literalsAreNames is set where rules say owl:sameAs, which they may of numbers and texts.
	literalsAreNames bool
	// These are the rules and their gaps as they were before any Skolem chase.
	rulesBeforeChase []*tgd
	gapsBeforeChase  []logic.Gap
	unpruned         unpruned
	// skipsTransfers leaves the at-most-one restrictions to database values.
	skipsTransfers bool
	// maxSteps, unless 0, stops a saturation as Options.MaxRules does.
	maxSteps int
	// saturated has the full clauses, if Prepare has made them and Saturate has not yet taken them.
	saturated []*clause
}

// Prepare picks the rules that matter and gives them guards where it can, in about linear time.
// Constants are equal if they are ==. Each variable of a negated atom must be in a positive one too,
// and the body of an aggregate is matched with database values only.
//
// At-most-one restrictions on invented values can make saturation explode, so that is tried here, up to a
// limit in proportion to the rules. Beyond it they leave gaps.
func Prepare(theory *logic.Theory, options Options) *Problem {
	p, _ := PrepareContext(context.Background(), theory, options) // only the context makes it fail
	return p
}

// PrepareContext is Prepare, but fails if the context ends while it tries a saturation.
func PrepareContext(ctx context.Context, theory *logic.Theory, options Options) (*Problem, error) {
	p := prepare(theory, &Problem{options: options})
	if p.symbols.hints == nil {
		return p, nil
	}
	switch err := p.trySaturation(ctx); {
	case errors.Is(err, ErrTooManyRules):
		return prepare(theory, &Problem{options: options, skipsTransfers: true}), nil
	case err != nil && ctx.Err() != nil:
		return nil, err
	}
	return p, nil // Saturate reports a wrong algorithm
}

// trySaturation keeps the saturation if it stays within a limit. Most conclusions are subsumed, so
// the steps have one too.
func (p *Problem) trySaturation(ctx context.Context) (err error) {
	const forAny, forEachRule, stepsEach = 100_000, 20, 20
	trial := *p
	trial.options.MaxRules = min(cmp.Or(p.options.MaxRules, DefaultMaxRules), forAny+forEachRule*len(p.rules))
	trial.maxSteps = stepsEach * trial.options.MaxRules
	p.saturated, err = trial.saturate(ctx)
	p.rules = trial.rules
	return err
}

// Gaps returns what is not used in full and can matter to the goals. Each gap's Affects lists the
// goals that may miss rows. With no gaps, the saturation is complete.
func (p *Problem) Gaps() []logic.Gap { return p.gaps }

// Direct reports whether the questions meet only database values. They can then be added as they
// are to a saturation of the theory alone.
func (p *Problem) Direct() bool { return p.direct }

// Saturate returns the Datalog, the theory's facts included. Each alternative of a head is one
// atom, no variable is existential, and no head has an equality. The result is the same on every run.
func (p *Problem) Saturate(ctx context.Context) ([]*logic.Rule, error) {
	full, err := p.saturate(ctx)
	if err != nil {
		return nil, err
	}
	datalog := append(p.symbols.withWarnings(p.symbols.write(p.tidy(full))), p.aggregates...)
	if p.mayNameNothing {
		datalog = append(datalog, p.symbols.aboutSomething(datalog)...)
	}
	return p.withEqualityInDatalog(append(datalog, p.facts...)), nil
}
