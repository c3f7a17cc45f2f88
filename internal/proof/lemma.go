package proof

import "slices"

// trial is what follows from one alternative of a split without a further split.
type trial struct {
	assumption *inference
	facts      []fact // in the order derived
	holds      map[fact]evidence
}

func (r trial) has(f fact) bool { return r.holds[f].by != nil }

// survey tries each open split. If all cases of one that are not contradictory agree on a fact, that
// fact is established, as a lemma. This keeps independent splits side by side; nested, n of them
// would make 2ⁿ cases. If there is no lemma, survey returns the split that leaves the fewest cases open.
func (t *tableau) survey(first int) (best instance, ok bool) {
	progress, fewest := false, 0
	for i := first; i < len(t.splits) && t.spend(1); i++ {
		split := t.splits[i]
		if t.settled(split) {
			continue
		}
		trials, open := make([]trial, len(split.rule.head)), 0
		for n := range trials {
			trials[n] = t.try(split, n)
			if !trials[n].has(falsumFact) && !trials[n].has(t.target) {
				open++
			}
		}
		if lemma := t.lemma(split, trials); lemma != noFact {
			t.propagate(t.establish(t.joinCases(split, outcomes(trials, lemma)), nil))
			progress = true
		} else if !ok || open < fewest {
			best, fewest, ok = split, open, true
		}
		if _, closed := t.closed(); closed || ok && fewest <= 1 {
			break
		}
	}
	return best, ok && !progress
}

func (t *tableau) try(split instance, alternative int) trial {
	before := len(t.trail)
	assumption, leave := t.assume(split, alternative)
	defer leave()
	r := trial{assumption, slices.Clone(t.trail[before:]), map[fact]evidence{}}
	for _, f := range r.facts {
		r.holds[f] = t.holds[f]
	}
	return r
}

// lemma returns a fact that each trial has unless it has falsum, or noFact.
func (t *tableau) lemma(split instance, trials []trial) fact {
	possible := slices.DeleteFunc(slices.Clone(trials), func(r trial) bool { return r.has(falsumFact) })
	if len(possible) == 0 {
		return falsumFact
	}
	common := func(f fact) bool { return !slices.ContainsFunc(possible, func(r trial) bool { return !r.has(f) }) }
	if common(t.target) {
		return t.target
	}
	candidates := possible[0].facts
	if len(possible) == 1 {
		// If the only possible case assumes more than a lemma can say, it is shorter to enter it.
		candidates = t.alternative(split, possible[0].assumption.alternative)
		if len(candidates) > 1 {
			return noFact
		}
	}
	inventedInside := func(value term) bool { return value >= t.firstInvented() && t.exists[value] == 0 }
	for _, f := range candidates {
		if common(f) && t.triggered(f) == nil && !slices.ContainsFunc(t.atom(f).args, inventedInside) {
			return f
		}
	}
	return noFact
}

// outcomes ends each trial in the lemma, or in falsum where that comes sooner.
func outcomes(trials []trial, lemma fact) []outcome {
	cases := make([]outcome, len(trials))
	for n, r := range trials {
		end := slices.IndexFunc(r.facts, func(f fact) bool { return f == lemma || f == falsumFact })
		cases[n] = outcome{r.assumption, r.holds[r.facts[end]]}
	}
	return cases
}
