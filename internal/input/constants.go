package input

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Constants knows the constants of some rules by their text.
//
// A plain column has no term kind, so sales, <sales> and "sales" are one value there, and so are 7,
// "7" and 7.0. Saturation must know that too, and so, unless terms keep their kinds, each gets one spelling.
type Constants struct {
	byValue map[string]logic.Term
	kinds   bool
	// outer has the constants of the rules, if these are a question's.
	outer *Constants
}

// ConstantsOf collects the constants of rules.
func ConstantsOf(rules []*logic.Rule, keepKinds bool) *Constants {
	c := &Constants{byValue: map[string]logic.Term{}, kinds: keepKinds}
	c.collect(rules)
	return c
}

// With returns the constants together with those of more rules.
func (c *Constants) With(rules []*logic.Rule) *Constants {
	more := &Constants{byValue: map[string]logic.Term{}, kinds: c.kinds, outer: c}
	more.collect(rules)
	return more
}

func (c *Constants) collect(rules []*logic.Rule) {
	for _, r := range rules {
		eachConstant(r, func(t logic.Term) {
			t = value.Plain(t)
			// Of 7.0 and 7, the second also matches the text 7.
			if known, seen := c.find(valueOf(t)); !seen || known.Text != valueOf(t) && t.Text == valueOf(t) && c.outer == nil {
				c.byValue[valueOf(t)] = t
			}
		})
	}
}

func eachConstant(r *logic.Rule, visit func(logic.Term)) {
	for i := -1; i < len(r.Head); i++ {
		atoms := r.Body
		if i >= 0 {
			atoms = r.Head[i]
		}
		for _, a := range atoms {
			for _, t := range a.Args {
				if !t.IsVar() {
					visit(t)
				}
			}
		}
	}
}

func (c *Constants) find(value string) (logic.Term, bool) {
	if t, ok := c.byValue[value]; ok || c.outer == nil {
		return t, ok
	}
	return c.outer.find(value)
}

// valueOf returns what is the same in all constants that are one plain value.
func valueOf(t logic.Term) string { return datalog.PlainText(value.Canonical(t)) }

// Term returns the constant that the rules write for a plain value, if they mention it.
func (c *Constants) Term(text string) (logic.Term, bool) {
	if t, ok := c.find(text); ok && datalog.PlainText(t) == text {
		return t, true
	}
	t, ok := c.find(value.SpellDecimal(text))
	return t, ok && t.Text == text
}

// Number returns the constant that the rules write for the number with that spelling.
func (c *Constants) Number(spelling string) (logic.Term, bool) { return c.find(spelling) }

// Respell returns the rules with one spelling for each value.
func (c *Constants) Respell(rules []*logic.Rule) []*logic.Rule {
	if c.kinds || len(c.byValue) == 0 && c.outer == nil {
		return rules
	}
	usual := func(t logic.Term) logic.Term {
		if !t.IsVar() {
			t, _ = c.find(valueOf(t))
		}
		return t
	}
	rules = slices.Clone(rules)
	for i, r := range rules {
		changes := false
		eachConstant(r, func(t logic.Term) { changes = changes || usual(t) != t })
		if changes {
			rules[i] = Rewritten(r, func(a logic.Atom) logic.Atom {
				a.Args = slices.Clone(a.Args)
				for j, t := range a.Args {
					a.Args[j] = usual(t)
				}
				return a
			})
		}
	}
	return rules
}

// Rewritten returns a copy of a rule with each atom changed.
func Rewritten(r *logic.Rule, change func(logic.Atom) logic.Atom) *logic.Rule {
	all := func(atoms []logic.Atom) []logic.Atom {
		atoms = slices.Clone(atoms)
		for i, a := range atoms {
			atoms[i] = change(a)
		}
		return atoms
	}
	own := *r
	own.Body, own.Head = all(r.Body), nil
	for _, atoms := range r.Head {
		own.Head = append(own.Head, all(atoms))
	}
	return &own
}
