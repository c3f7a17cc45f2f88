package proof

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Bags is a proof as the tree-like chase has it. The root holds the database's values. A step that invents
// values makes a child of the bag in which it fires. A fact stands in the highest bag that has all its values.
type Bags struct{ all []*bag }

// bag is a node of that tree. Its tags are the JSON format.
type bag struct {
	// ID counts from 0, which is the root.
	ID     int  `json:"id"`
	Parent *int `json:"parent,omitempty"`
	// Inherits and Invents are its values.
	Inherits []string  `json:"inherits,omitempty"`
	Invents  []string  `json:"invents,omitempty"`
	Facts    []bagFact `json:"facts"`

	children []*bag
	depth    int
}

type bagFact struct {
	Fact string `json:"fact"`
	// Step numbers the steps of the chase, from 1. What is given has none.
	Step int `json:"step,omitempty"`
	// Source is the table of a row, or else the place of the rule.
	Source string `json:"source,omitempty"`
	// From is the bag in which the rule fired, if the fact then left that for one above.
	From *int `json:"from,omitempty"`
	// Cases are those that the fact rests on, numbered as in the proof.
	Cases []int `json:"cases,omitempty"`
	// Assumed is set for the alternative of a case, and ByCases for what holds in every case.
	Assumed bool `json:"assumed,omitempty"`
	ByCases bool `json:"byCases,omitempty"`
}

// bagger replays the steps of a proof, each after its premises.
type bagger struct {
	Bags
	*outliner
	// home has the bag that invents each value.
	home map[logic.Term]*bag
	// cases has, for each step that is done, the cases that it rests on.
	cases map[*step][]int
	steps int
}

// Bags returns the proof's tree of bags.
func (p *Proof) Bags() *Bags {
	b := bagger{Bags: Bags{[]*bag{{}}}, outliner: p.outliner(), home: map[logic.Term]*bag{}, cases: map[*step][]int{}}
	b.replay(p.root)
	slices.SortStableFunc(b.all[0].Facts, func(f, g bagFact) int { return f.Step - g.Step })
	return &b.Bags
}

// replay places what a claim's step concludes, and returns the cases that it rests on.
func (b *bagger) replay(c claim) []int {
	s := c.by
	if cases, isDone := b.cases[s]; isDone {
		return cases
	}
	var cases []int
	for _, premise := range s.premises {
		cases = append(cases, b.replay(premise)...)
	}
	for n, branch := range s.cases {
		own := b.caseOf[branch.assumption]
		b.cases[branch.assumption] = lists.SortedDistinct(append(slices.Clone(b.restsOn(s.premises)), own))
		b.fire(branch.assumption, s.premises, s.rule.Head[n])
		cases = append(cases, lists.Filter(b.replay(branch.result), func(other int) bool { return other != own })...)
	}
	b.cases[s] = lists.SortedDistinct(cases)

	switch {
	case s.kind == fromRow:
		b.place(b.used[s], bagFact{Source: s.row.Source}, b.all[0])
	case isStated(s):
		b.place(b.used[s], bagFact{Source: sourceOf(s.rule)}, b.all[0])
	case s.kind == byRule:
		b.fire(s, s.premises, alternatives(s.rule)[0])
	case s.kind == byCases && (isUsers(c.atom) || isFalsum(c.atom)):
		b.steps++
		b.place([]logic.Atom{c.atom}, bagFact{Step: b.steps, Source: sourceOf(s.rule), Cases: b.cases[s], ByCases: true}, b.all[0])
	}
	return b.cases[s]
}

func (b *bagger) restsOn(premises []claim) (cases []int) {
	for _, premise := range premises {
		cases = append(cases, b.cases[premise.by]...)
	}
	return cases
}

// fire places the atoms of a head. Of one that invents nothing, it shows just those that the proof uses.
func (b *bagger) fire(s *step, premises []claim, head []logic.Atom) {
	at := b.deepest(lists.Map(premises, func(c claim) logic.Atom { return c.atom })...)
	facts := b.used[s]
	if invented := variables(head, s.rule.Body); invented != nil {
		child := &bag{ID: len(b.all), Parent: &at.ID, depth: at.depth + 1}
		for _, v := range variables(head, nil) {
			if value := s.values[v]; slices.Contains(invented, v) {
				b.home[value], child.Invents = child, append(child.Invents, value.Text)
			} else if text := bagTerm(value); !slices.Contains(child.Inherits, text) {
				child.Inherits = append(child.Inherits, text)
			}
		}
		b.all, at.children = append(b.all, child), append(at.children, child)
		facts = lists.Map(lists.Filter(head, isUsers), s.values.apply)
	} else if isFalsum(head[0]) {
		facts = head
	}
	if len(facts) > 0 {
		b.steps++
		b.place(facts, bagFact{Step: b.steps, Source: sourceOf(s.rule), Cases: b.cases[s], Assumed: s.kind == assumed}, at)
	}
}

// place puts each atom into its bag, with what is said of it.
func (b *bagger) place(atoms []logic.Atom, said bagFact, firedIn *bag) {
	for _, a := range atoms {
		fact, into := said, b.deepest(a)
		fact.Fact = atomTextWith(a, bagTerm)
		if into.depth < firedIn.depth {
			fact.From = &firedIn.ID
		}
		into.Facts = append(into.Facts, fact)
	}
}

// deepest returns the bag of the atoms' newest value. Where a guard holds them all, it has the others too.
func (b *bagger) deepest(atoms ...logic.Atom) *bag {
	found := b.all[0]
	for _, a := range atoms {
		for _, t := range a.Args {
			if home := b.home[t]; home != nil && cmp.Or(home.depth-found.depth, home.ID-found.ID) > 0 {
				found = home
			}
		}
	}
	return found
}

func sourceOf(r *logic.Rule) string {
	if isCongruence(r) {
		return congruenceLabel
	}
	return r.Origins()[0].Position.String()
}

// bagTerm is termText for a picture in which the bag says which values are invented.
func bagTerm(t logic.Term) string {
	if isInvented(t) {
		return t.Text
	}
	return termText(t)
}
