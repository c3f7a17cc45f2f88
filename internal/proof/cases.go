package proof

import (
	"math/big"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// inference is a use of an instance. With cases it is a split; otherwise it concludes one
// alternative, which it assumes if there are others.
type inference struct {
	instance    instance
	alternative int
	premises    []evidence
	cases       []outcome
	// needs has bit d set if the inference rests on the assumption at depth d. It is never changed.
	needs *big.Int
}

// evidence says why a fact holds. The fact is at index in the inference's alternative.
type evidence struct {
	fact  fact
	by    *inference
	index int
}

type outcome struct {
	assumption *inference
	result     evidence
}

// tableau is a disjunctive chase over the few ground instances that are known to entail the goal.
type tableau struct {
	*chase
	readers map[fact][]*countdown
	holds   map[fact]evidence
	trail   []fact
	exists  map[term]int // how many arguments of facts on the trail are each value
	splits  []instance   // the disjunctive instances whose premises hold
	depth   int
}

// countdown is an instance, and how many of its premises do not hold.
type countdown struct {
	instance instance
	missing  int
}

var noAssumptions = new(big.Int)

func union(a, b *big.Int) *big.Int {
	if b.Sign() == 0 || a == b {
		return a
	}
	if a.Sign() == 0 {
		return b
	}
	return new(big.Int).Or(a, b)
}

// arrange makes a proof of instances that entail the goal.
func (c *chase) arrange(support []int32) (*Proof, error) {
	t := &tableau{chase: c, readers: map[fact][]*countdown{}, holds: map[fact]evidence{}, exists: map[term]int{}}
	c.limit = c.spent + maxWork/2
	var given []instance
	for _, in := range lists.Pick(c.instances, support) {
		reader := &countdown{in, len(in.rule.body)}
		for _, f := range c.premisesOf(in) {
			t.readers[f] = append(t.readers[f], reader)
		}
		if reader.missing == 0 {
			given = append(given, in)
		}
	}
	t.propagate(given)
	result, err := t.close(0)
	if err != nil {
		return nil, err
	}
	return &Proof{newTranslator(c.program, &c.store).claim(result)}, nil
}

// establish puts a fact on the trail, and appends the instances that it completes to ready.
func (t *tableau) establish(e evidence, ready []instance) []instance {
	if _, known := t.holds[e.fact]; known {
		return ready
	}
	t.holds[e.fact], t.trail = e, append(t.trail, e.fact)
	for _, value := range t.atom(e.fact).args {
		t.exists[value]++
	}
	t.spend(len(t.readers[e.fact]))
	for _, reader := range t.readers[e.fact] {
		reader.missing--
		if reader.missing == 0 {
			ready = append(ready, reader.instance)
		}
	}
	return ready
}

func (t *tableau) infer(in instance, alternative int) *inference {
	t.spend(inferenceCost + t.depth/64)
	step := &inference{instance: in, alternative: alternative, needs: noAssumptions}
	for _, f := range t.premisesOf(in) {
		step.premises = append(step.premises, t.holds[f])
		step.needs = union(step.needs, t.holds[f].by.needs)
	}
	return step
}

func (t *tableau) establishAll(step *inference, ready []instance) []instance {
	for i, f := range t.alternative(step.instance, step.alternative) {
		ready = t.establish(evidence{f, step, i}, ready)
	}
	return ready
}

// propagate applies the ready instances that need no split, and those that they complete.
func (t *tableau) propagate(ready []instance) {
	for ; len(ready) > 0; ready = ready[1:] {
		if in := ready[0]; len(in.rule.head) > 1 {
			t.splits = append(t.splits, in)
		} else {
			ready = t.establishAll(t.infer(in, 0), ready)
		}
	}
}

// assume enters a case of a split. It returns the assumption, and a function that leaves the case.
func (t *tableau) assume(split instance, alternative int) (*inference, func()) {
	trail, splits := len(t.trail), len(t.splits)
	assumption := t.infer(split, alternative)
	assumption.needs = new(big.Int).SetBit(noAssumptions, t.depth, 1)
	t.depth++
	t.propagate(t.establishAll(assumption, nil))
	return assumption, func() {
		for _, f := range t.trail[trail:] {
			delete(t.holds, f)
			for _, value := range t.atom(f).args {
				t.exists[value]--
			}
			for _, reader := range t.readers[f] {
				reader.missing++
			}
		}
		t.trail, t.splits, t.depth = t.trail[:trail], t.splits[:splits], t.depth-1
	}
}

// joinCases concludes what the cases do: falsum if all do, and otherwise the one other fact among them.
func (t *tableau) joinCases(split instance, cases []outcome) evidence {
	e := evidence{fact: falsumFact, by: t.infer(split, 0)}
	e.by.cases = cases
	for _, c := range cases {
		e.by.needs = union(e.by.needs, new(big.Int).SetBit(c.result.by.needs, t.depth, 0))
		if c.result.fact != falsumFact {
			e.fact = c.result.fact
		}
	}
	return e
}

func (t *tableau) closed() (evidence, bool) {
	if e, ok := t.holds[t.target]; ok {
		return e, true
	}
	e, ok := t.holds[falsumFact]
	return e, ok
}

// settled reports whether an alternative of a split holds already.
func (t *tableau) settled(split instance) bool {
	t.spend(len(split.rule.head))
	for n := range split.rule.head {
		if !slices.ContainsFunc(t.alternative(split, n), func(f fact) bool { return t.holds[f].by == nil }) {
			return true
		}
	}
	return false
}

// close derives the goal or falsum in the present case. The splits before first are settled.
func (t *tableau) close(first int) (evidence, error) {
	for {
		if e, ok := t.closed(); ok {
			return e, nil
		}
		for first < len(t.splits) && t.settled(t.splits[first]) {
			first++
		}
		if err := t.err(); err != nil {
			return evidence{}, err
		}
		if first == len(t.splits) {
			return evidence{}, ErrNotFound
		}
		if split, ok := t.survey(first); ok {
			return t.branch(split, first)
		}
	}
}

// branch closes each case of a split. A case that closes without its assumption makes it needless.
func (t *tableau) branch(split instance, first int) (evidence, error) {
	cases := make([]outcome, len(split.rule.head))
	for n := range cases {
		assumption, leave := t.assume(split, n)
		result, err := t.close(first)
		leave()
		if err != nil || result.by.needs.Bit(t.depth) == 0 {
			return result, err
		}
		cases[n] = outcome{assumption, result}
	}
	return t.joinCases(split, cases), nil
}
