package engine

import (
	"context"
	"slices"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/owl/owlchain"
	"github.com/rewritesql/rewrite-sql/internal/owl/owldata"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// problem is rules that are ready for saturation, with the verdict on their completeness. Every call
// gets its Datalog from one, and so passes Options.problem.
//
// Whatever leaves something out only says so, with a logic.Gap: a reader of rules, the binding, the
// rewriter. None of them decides whether that matters. rewriter.Prepare does, for all the gaps
// together, and keeps each unless it can show that no goal misses a row. A call that has data then keeps
// only those that can matter on it.
type problem struct {
	saturation *rewriter.Problem
	note       func(string)
	// gaps is what is not used in full and can matter. Without any, nothing is missing.
	gaps []logic.Gap
	// negated lists what the algebra of a query negates.
	negated []logic.Predicate
	// followsChains is set if the rules and the questions were rewritten for that.
	followsChains bool
	// hasCases is set if the rules include those that leave open which individuals are one. They have
	// then been saturated already, into withCases.
	hasCases  bool
	withCases []*logic.Rule

	// bound, unless nil, says on which data the gaps matter. The mutex guards its use.
	bound *upperBound
	mutex sync.Mutex
}

func (o Options) problem(ctx context.Context, theory logic.Theory, saturation rewriter.Options) (*problem, error) {
	if o.IgnoreConstraints {
		theory.Gaps = withoutViolations(theory.Gaps)
	}
	prepared, err := rewriter.PrepareContext(ctx, &theory, saturation)
	if err != nil {
		return nil, err
	}
	p := &problem{saturation: prepared, note: o.note}
	if err := p.followChains(ctx, theory, saturation); err != nil {
		return nil, err
	}
	p.gaps = o.wantedGaps(p.saturation.Gaps())
	if len(p.gaps) > 0 {
		wording.AddNamesakes(p.gaps, binding.NamesOf(&theory).All())
	}
	return p, nil
}

// wantedGaps applies IgnoreConstraints to the rewriter's gaps, some of which are its own.
func (o Options) wantedGaps(gaps []logic.Gap) []logic.Gap {
	if o.IgnoreConstraints {
		return withoutViolations(gaps)
	}
	return gaps
}

// followChains treats the rules that are transitivities or chains as it does OWL's, if that leaves fewer gaps.
func (p *problem) followChains(ctx context.Context, theory logic.Theory, options rewriter.Options) error {
	if len(p.saturation.Gaps()) == 0 {
		return nil
	}
	var ok bool
	if theory, options.Questions, ok = owlchain.EncodeWritten(theory, options.Questions); !ok {
		return nil
	}
	encoded, err := rewriter.PrepareContext(ctx, &theory, options)
	if err == nil && len(encoded.Gaps()) < len(p.saturation.Gaps()) {
		p.saturation, p.followsChains = encoded, true
	}
	return err
}

// saturate returns the problem's Datalog, and notes where that is not the work of the algorithm asked for.
func (p *problem) saturate(ctx context.Context) ([]*logic.Rule, error) {
	if p.hasCases {
		return p.withCases, nil
	}
	for _, text := range p.saturation.StepsIn(private.Token{}) {
		p.note(wording.Printable(text))
	}
	return p.saturation.Saturate(ctx)
}

// isDirect reports whether the questions can be added as they are to the Datalog of all the rules.
func (p *problem) isDirect() bool { return p.saturation.Direct() && !p.followsChains && !p.hasCases }

// withoutViolations returns what is left of gaps where contradictions are of no interest.
func withoutViolations(gaps []logic.Gap) []logic.Gap {
	var kept []logic.Gap
	for _, gap := range gaps {
		if len(gap.Affects) > 0 || gap.AffectsAll {
			gap.HidesViolation = false
			kept = append(kept, gap)
		}
	}
	return kept
}

// problem returns that of a task, for data of any size.
func (e *Engine) problem(ctx context.Context, t task) (*problem, error) {
	theory, saturation := e.theoryFor(t)
	return e.problemOf(ctx, t, owllogic.WithoutChoices(theory), saturation)
}

func (e *Engine) problemOf(ctx context.Context, t task, theory logic.Theory, saturation rewriter.Options) (*problem, error) {
	p, err := e.options.problem(ctx, theory, saturation)
	if err != nil {
		return nil, err
	}
	p.negated = t.roles.Negated
	p.gaps = p.belowNegation(p.gaps)
	return p, nil
}

// theoryFor gathers the rules, the goals and the gaps of a task.
func (e *Engine) theoryFor(t task) (logic.Theory, rewriter.Options) {
	saturation := e.options.saturation()
	saturation.Goals, saturation.Questions = t.goals, t.questions
	if t.asStored != nil {
		saturation.Goals = slices.Concat(t.goals, t.asStored)
	}
	if !t.anyData {
		saturation.Stored = e.binding.Stored
	}
	theory := *e.theory
	theory.Rules = append(slices.Clip(theory.Rules), t.extra...)
	theory.Gaps = slices.Concat(theory.Gaps, e.binding.Gaps, t.gaps, owldata.GapsOf(t.questions, e.theory))
	if t.use.isStandalone() {
		unread := e.binding.Unread(slices.Concat(theory.Rules, t.questions), t.use.tables())
		theory.Gaps = append(theory.Gaps, unread...)
	}
	return theory, saturation
}

// belowNegation marks the gaps that make wrong rows because the algebra of a query negates what they affect.
func (p *problem) belowNegation(gaps []logic.Gap) []logic.Gap {
	gaps = slices.Clone(gaps)
	for i, gap := range gaps {
		isAffected := func(negated logic.Predicate) bool { return gap.AffectsAll || slices.Contains(gap.Affects, negated) }
		gaps[i].MakesWrongRows = gap.MakesWrongRows || slices.ContainsFunc(p.negated, isAffected)
	}
	return gaps
}

// refusal returns the gaps as an error, if there is no Warn to tell, or if answers could be wrong.
func (o Options) refusal(gaps []logic.Gap) error {
	if len(gaps) > 0 && o.Warn == nil || makesWrongRows(gaps) {
		return &IncompleteError{gaps}
	}
	return nil
}

func makesWrongRows(gaps []logic.Gap) bool {
	return slices.ContainsFunc(gaps, func(gap logic.Gap) bool { return gap.MakesWrongRows })
}

// report tells Warn of the gaps, or else returns them as an error.
func (o Options) report(gaps []logic.Gap) (*IncompleteError, error) {
	if err := o.refusal(gaps); err != nil || len(gaps) == 0 {
		return nil, err
	}
	incomplete := &IncompleteError{gaps}
	o.Warn(incomplete)
	return incomplete, nil
}

// undecided returns a gap for each written disjunction that can matter to an output.
func undecided(p *datalog.Program) []logic.Gap {
	outputs, rules := p.Undecidable()
	var affects []logic.Predicate
	var hidesViolation bool
	for _, o := range outputs {
		if o.Violation != nil {
			hidesViolation = true
		} else {
			affects = append(affects, o.Predicate)
		}
	}
	var gaps []logic.Gap
	seen := map[*logic.Rule]bool{}
	for _, rule := range rules {
		for _, written := range rule.Origins[0].Origins() {
			if len(written.Head) > 1 && !seen[written] {
				seen[written] = true
				gap := atoms.GapAt(written, "SQL alone gives a sound subset under disjunction (facts, query and materialize give all)")
				gap.Affects, gap.HidesViolation = affects, hidesViolation
				gaps = append(gaps, gap)
			}
		}
	}
	return gaps
}
