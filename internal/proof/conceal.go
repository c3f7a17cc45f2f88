package proof

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// concealed stands for a value that is not shown. No invented value has its name.
var concealed = logic.Var("_")

// Conceal takes out of the proof each value that a rule left at _, in every fact and row that it
// passed through on its way there. A concealed proof can be printed, but no longer checked.
func (p *Proof) Conceal() {
	claims := p.claims()
	v := newVisibility(claims)
	for _, c := range claims {
		v.showOwn(c.by)
	}
	v.showAll(p.root)

	done := map[*step]bool{}
	p.root = v.masked(p.root)
	for _, c := range claims {
		if !done[c.by] {
			done[c.by] = true
			v.mask(c.by)
		}
	}
}

// visibility marks what may be shown. It spreads from a rule's named variables and constants down
// to the premises that gave them their values.
type visibility struct {
	arguments map[argument]bool
	variables map[stepVariable]bool
	// passed marks the variables that give their value to a conclusion which the proof uses.
	passed map[stepVariable]bool
	// splits has the step that each assumption is a case of.
	splits map[*step]*step
}

type argument struct {
	by    *step
	atom  string
	index int
}

type stepVariable struct {
	of   *step
	name logic.Term
}

func newVisibility(claims []claim) *visibility {
	v := &visibility{map[argument]bool{}, map[stepVariable]bool{}, map[stepVariable]bool{}, map[*step]*step{}}
	for _, c := range claims {
		for _, b := range c.by.cases {
			v.splits[b.assumption] = c.by
		}
	}
	for _, c := range claims {
		for _, t := range headOf(c).Args {
			v.passed[stepVariable{v.applied(c.by), t}] = true
		}
	}
	return v
}

// applied returns the step that has the premises for s.
func (v *visibility) applied(s *step) *step {
	if s.kind == assumed {
		return v.splits[s]
	}
	return s
}

// headOf returns the atom of a rule's head that a claim is an instance of, if there is one.
func headOf(c claim) logic.Atom {
	if c.by.kind == byRule || c.by.kind == assumed {
		for _, a := range slices.Concat(c.by.rule.Head...) {
			if a.Predicate == c.atom.Predicate && slices.Equal(c.by.values.apply(a).Args, c.atom.Args) {
				return a
			}
		}
	}
	return logic.Atom{}
}

// showOwn shows what a step's rule names and does not pass on: what it does, later steps decide.
func (v *visibility) showOwn(s *step) {
	if s.kind != byRule && s.kind != byCases {
		return
	}
	for i, a := range s.rule.Body {
		for j, t := range a.Args {
			switch own := (stepVariable{s, t}); {
			case !t.IsVar():
				v.showArgument(s.premises[i], j)
			case !v.passed[own] && !slices.Contains(s.rule.Anonymous, t):
				v.showVariable(own)
			}
		}
	}
}

func (v *visibility) showAll(c claim) {
	for i := range c.atom.Args {
		v.showArgument(c, i)
	}
}

func (v *visibility) showVariable(shown stepVariable) {
	if v.variables[shown] {
		return
	}
	v.variables[shown] = true
	for i, a := range shown.of.rule.Body {
		for j, t := range a.Args {
			if t == shown.name {
				v.showArgument(shown.of.premises[i], j)
			}
		}
	}
}

func (v *visibility) showArgument(c claim, i int) {
	shown := argument{c.by, c.atom.String(), i}
	if v.arguments[shown] {
		return
	}
	v.arguments[shown] = true
	switch s := c.by; s.kind {
	case byRule, assumed:
		v.showVariable(stepVariable{v.applied(s), headOf(c).Args[i]})
	case byCases:
		for _, b := range s.cases {
			if !isFalsum(b.result.atom) {
				v.showArgument(b.result, i)
			}
		}
	case isValue:
		for _, premise := range s.premises {
			v.showArgument(premise, slices.Index(premise.atom.Args, c.atom.Args[0]))
		}
	case fromRow:
	}
}

// masked returns a claim with just the arguments that may be shown. An invented value is no secret.
func (v *visibility) masked(c claim) claim {
	text := c.atom.String()
	c.atom.Args = slices.Clone(c.atom.Args)
	for i, t := range c.atom.Args {
		if !v.arguments[argument{c.by, text, i}] && !isInvented(t) {
			c.atom.Args[i] = concealed
		}
	}
	return c
}

func (v *visibility) mask(s *step) {
	if s.kind == fromRow {
		s.row.Atom = v.masked(claim{s.row.Atom, s}).atom
	}
	for i, premise := range s.premises {
		s.premises[i] = v.masked(premise)
	}
	v.maskValues(s)
	for i, b := range s.cases {
		s.cases[i].result = v.masked(b.result)
		v.maskValues(b.assumption)
	}
}

func (v *visibility) maskValues(s *step) {
	for name, value := range s.values {
		if !v.variables[stepVariable{v.applied(s), name}] && !isInvented(value) {
			s.values[name] = concealed
		}
	}
}
