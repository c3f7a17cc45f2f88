package proof

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// outliner lists the entries of a proof. An entry's ID is its place in the list, counting from 1.
type outliner struct {
	entries []*entry
	used    map[*step][]logic.Atom // the conclusions of the user's own that the proof uses
	ids     map[entryKey]int
	caseOf  map[*step]int
	told    map[logic.Term]bool // the invented values that have been introduced
}

// entryKey has an atom for a step without premises, which gets an entry for each conclusion.
type entryKey struct {
	step *step
	atom string
}

// outline returns the entries of the proof, the goal's first.
func (p *Proof) outline() []*entry { return p.outliner().entries }

func (p *Proof) outliner() *outliner {
	o := &outliner{used: map[*step][]logic.Atom{}, ids: map[entryKey]int{}, caseOf: map[*step]int{}, told: map[logic.Term]bool{}}
	seen := map[entryKey]bool{}
	for _, c := range p.claims() {
		if key := (entryKey{c.by, c.atom.String()}); isUsers(c.atom) && !seen[key] {
			seen[key], o.used[c.by] = true, append(o.used[c.by], c.atom)
		}
	}
	o.entry(p.root)
	if p.Warns() {
		o.entries[0].Contradiction, o.entries[0].Warning = false, true
	}
	return o
}

func isUsers(a logic.Atom) bool {
	return a.Predicate == logic.Equality() || isAnswer(a) || !a.Predicate.Helper && a.Predicate != logic.Top()
}

func isWritten(r *logic.Rule) bool { return r != nil && r.Position != logic.Position{} }

func isStated(s *step) bool {
	return s.kind == byRule && len(s.rule.Body) == 0 && len(s.rule.Head) == 1 && len(s.values) == 0
}

func (o *outliner) shows(c claim) bool {
	switch s := c.by; {
	case s.kind == byCases || isFalsum(c.atom) || s.row.Aggregate != nil:
		return true
	case s.kind == fromRow || s.kind == assumed:
		return isUsers(c.atom)
	case isStated(s):
		return isUsers(c.atom) && isWritten(s.rule)
	default:
		return len(o.used[s]) > 0 && (isWritten(s.rule) || isCongruence(s.rule))
	}
}

func (o *outliner) entry(c claim) int {
	s, key, facts := c.by, entryKey{step: c.by}, o.used[c.by]
	if s.kind == assumed || isStated(s) || s.kind == isValue {
		key.atom, facts = c.atom.String(), []logic.Atom{c.atom}
	}
	if id, listed := o.ids[key]; listed {
		return id
	}
	e := &entry{ID: len(o.entries) + 1, Kind: kindRule, Facts: atomTexts(facts), Contradiction: isFalsum(c.atom)}
	o.ids[key], o.entries = e.ID, append(o.entries, e)
	if s.kind == byRule && s.rule.Warns() {
		e.Contradiction, e.Warning = false, true
	}
	switch {
	case s.row.Aggregate != nil:
		o.aggregated(e, s.row)
		return e.ID
	case s.kind == fromRow:
		e.Kind, e.Source = kindRow, s.row.Source
		return e.ID
	case s.kind == assumed:
		e.Kind, e.Case = kindAssumption, o.caseOf[s]
		return e.ID
	case isStated(s):
		e.Kind, e.Rule = kindStated, new(place(s.rule))
		return e.ID
	case s.kind == byCases:
		e.Kind = kindCases
	case isCongruence(s.rule):
		e.Kind = kindEquality
	case s.kind == byRule:
		o.introduce(&e.grounds, s, 0)
	}
	if isWritten(s.rule) {
		e.Rule = new(cite(withTests(s.rule)))
		e.Substitution, e.named = s.substitution()
	}
	o.splice(&e.grounds, s.rule, s.premises)
	o.addTests(&e.grounds, s)
	for n, b := range s.cases {
		o.caseOf[b.assumption] = len(o.caseOf) + 1
		shown := shownCase{Number: len(o.caseOf), Assumes: instantiated(s.rule.Head[n], b.assumption.values)}
		o.introduce(&shown.grounds, b.assumption, n)
		o.splice(&shown.grounds, s.rule, []claim{b.result})
		e.Cases = append(e.Cases, shown)
	}
	return e.ID
}

// splice adds the entries of claims to g, and for a hidden step those of its premises.
func (o *outliner) splice(g *grounds, under *logic.Rule, claims []claim) {
	hidden, listed, cited := map[*step]bool{}, map[int]bool{}, map[citation]bool{}
	if under != nil {
		cited[place(under)] = true
	}
	var visit func([]claim)
	visit = func(claims []claim) {
		for _, c := range claims {
			if o.shows(c) {
				if id := o.entry(c); !listed[id] {
					listed[id], g.Premises = true, append(g.Premises, id)
				}
			} else if s := c.by; !hidden[s] && s.kind != assumed {
				hidden[s] = true
				if isWritten(s.rule) && !cited[place(s.rule)] {
					cited[place(s.rule)], g.AlsoUses = true, append(g.AlsoUses, place(s.rule))
				}
				if s.kind == byRule {
					o.introduce(g, s, 0)
				}
				visit(s.premises)
				o.addTests(g, s)
			}
		}
	}
	visit(claims)
}

// introduce says what the values are that a step invents, unless that has been said.
func (o *outliner) introduce(g *grounds, s *step, alternative int) {
	if len(s.values) == 0 {
		return
	}
	atoms := alternatives(s.rule)[alternative]
	for _, variable := range variables(atoms, s.rule.Body) {
		value := s.values[variable]
		if o.told[value] {
			continue
		}
		o.told[value] = true
		name := written(s.rule, variable)
		g.Invents = append(g.Invents, invention{value.Text, variable.String(), s.suchThat(atoms, variable, variable.String())})
		g.asWritten = append(g.asWritten, invention{value.Text, name, s.suchThat(atoms, variable, name)})
	}
}

// suchThat returns the user's own atoms that have a variable, under a name, with the values of the others.
func (s *step) suchThat(atoms []logic.Atom, variable logic.Term, name string) []string {
	text := func(t logic.Term) string {
		switch {
		case t == variable:
			return name
		case t.IsVar():
			return termText(s.values[t])
		}
		return t.String()
	}
	var texts []string
	for _, a := range atoms {
		if isUsers(a) && slices.Contains(a.Args, variable) {
			texts = append(texts, format(a, text))
		}
	}
	return texts
}
