package proof

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// The kinds of entry.
const (
	kindRow        = "row"
	kindStated     = "stated"
	kindRule       = "rule"
	kindCases      = "cases"
	kindAssumption = "assumption"
	kindCondition  = "condition"
	kindAbsent     = "absent"
	kindAggregate  = "aggregate"
	kindMatch      = "match"
	kindEquality   = "equality"
)

// entry is a step as users see it, with no trace of helper predicates. Its tags are the JSON format.
type entry struct {
	ID   int    `json:"id"`
	Kind string `json:"kind"`
	// Facts are the conclusions that the proof uses. There are none if the step is a contradiction,
	// or a split that concludes just a part of an axiom.
	Facts         []string    `json:"facts,omitempty"`
	Contradiction bool        `json:"contradiction,omitempty"`
	Warning       bool        `json:"warning,omitempty"`
	Times         int         `json:"times,omitempty"` // that a match counts
	More          int         `json:"more,omitempty"`  // matches of an aggregate that are not listed
	Source        string      `json:"source,omitempty"`
	Case          int         `json:"case,omitempty"` // that an assumption belongs to
	Rule          *citation   `json:"rule,omitempty"`
	Substitution  []binding   `json:"substitution,omitempty"`
	Cases         []shownCase `json:"cases,omitempty"`
	grounds
	// named is the part of the substitution that the rule's author named, in the author's spelling.
	named []binding
}

// grounds is what an entry or a case rests on, once the hidden steps are spliced out.
type grounds struct {
	Invents  []invention `json:"invents,omitempty"`
	AlsoUses []citation  `json:"alsoUses,omitempty"` // the other axioms of the hidden steps
	Premises []int       `json:"premises,omitempty"`
	// asWritten is Invents, with the variables in the author's spelling.
	asWritten []invention
}

type shownCase struct {
	Number  int      `json:"number"`
	Assumes []string `json:"assumes,omitempty"`
	grounds
}

// citation names a rule.
type citation struct {
	// Text is the rule in DLGP, with the variables of the substitution. There is none if it mentions a helper.
	Text string `json:"text,omitempty"`
	// Written is the rule or axiom as its author wrote it.
	Written string `json:"written,omitempty"`
	Label   string `json:"label,omitempty"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
}

type binding struct {
	Variable string `json:"variable"`
	Value    string `json:"value"`
}

type invention struct {
	Value    string   `json:"value"`
	Variable string   `json:"variable"`
	SuchThat []string `json:"suchThat,omitempty"`
}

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

// place cites a rule without its text.
func place(r *logic.Rule) citation {
	return citation{Label: r.Label, File: r.Position.File, Line: r.Position.Line}
}

func cite(r *logic.Rule) citation {
	c := place(r)
	c.Written = r.Text
	if !hasHelper(r) {
		c.Text = ruleText(r)
	}
	return c
}

func hasHelper(r *logic.Rule) bool {
	return slices.ContainsFunc(slices.Concat(r.Body, slices.Concat(r.Head...)), func(a logic.Atom) bool {
		return a.Predicate.Helper && !isUsers(a) && !isTest(a) && !isGiven(a) && !isParameter(a)
	})
}

// substitution lists the values of the body's variables: all, and those that the rule's author named.
func (s *step) substitution() (all, named []binding) {
	if hasHelper(s.rule) {
		return nil, nil
	}
	for _, variable := range variables(s.rule.Body, nil) {
		value := termText(s.values[variable])
		all = append(all, binding{variable.String(), value})
		if !s.rule.IsAxiom() && !slices.Contains(s.rule.Anonymous, variable) {
			named = append(named, binding{written(s.rule, variable), value})
		}
	}
	return all, named
}

// written spells a term of a rule as its author did.
func written(r *logic.Rule, t logic.Term) string {
	switch {
	case slices.Contains(r.Anonymous, t):
		return "_"
	case t.IsVar() && strings.Contains(r.Text, "?"+t.Text) && t.String() != t.Text: // ChaseBench's ?name
		return "?" + t.Text
	}
	return t.String()
}
