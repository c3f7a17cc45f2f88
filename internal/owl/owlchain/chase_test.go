package owlchain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// model is a Skolem chase, cut where unnamed individuals lie two deep. They are blank nodes, with
// one ! in the label for each level.
type model struct {
	facts map[logic.Predicate][][2]logic.Term
	known map[fact]bool
}

type fact struct {
	predicate logic.Predicate
	args      [2]logic.Term
}

type binding map[logic.Term]logic.Term

// chase applies Horn rules. If honourNamed is set, a Named rule sees no unnamed individual at all.
func chase(rules []*logic.Rule, honourNamed bool) *model {
	m := &model{facts: map[logic.Predicate][][2]logic.Term{}, known: map[fact]bool{}}
	for before := -1; before < len(m.known); {
		before = len(m.known)
		for _, r := range rules {
			m.match(r.Body, binding{}, honourNamed && r.Named, func(b binding) { m.fire(r.Head[0], b) })
		}
	}
	return m
}

func (m *model) fire(head []logic.Atom, b binding) {
	for _, a := range head {
		f := fact{predicate: a.Predicate}
		for i, t := range a.Args {
			if f.args[i] = t; t.IsVar() {
				f.args[i] = b[t]
			}
			if f.args[i].IsVar() {
				parent := b[x].Text
				if strings.Count(parent, "!") == 2 {
					return
				}
				f.args[i] = logic.Term{Kind: logic.Blank, Text: fmt.Sprint(parent, "!", head)}
			}
		}
		if !m.known[f] {
			m.known[f], m.facts[f.predicate] = true, append(m.facts[f.predicate], f.args)
		}
	}
}

func (m *model) match(body []logic.Atom, b binding, namedOnly bool, found func(binding)) {
	if len(body) == 0 {
		found(b)
		return
	}
	for _, args := range m.facts[body[0].Predicate] {
		var added []logic.Term
		fits := true
		for i, t := range body[0].Args {
			if _, bound := b[t]; t.IsVar() && !bound {
				b[t], added = args[i], append(added, t)
			}
			fits = fits && (t == args[i] || b[t] == args[i]) && (!namedOnly || args[i].Kind != logic.Blank)
		}
		if fits {
			m.match(body[1:], b, namedOnly, found)
		}
		for _, t := range added {
			delete(b, t)
		}
	}
}

// visible returns the facts of the user's predicates about named individuals.
func (m *model) visible() []string {
	var lines []string
	for f := range m.known {
		if !f.predicate.Helper && f.args[0].Kind != logic.Blank && f.args[1].Kind != logic.Blank {
			lines = append(lines, logic.Atom{Predicate: f.predicate, Args: f.args[:f.predicate.Arity]}.String())
		}
	}
	slices.Sort(lines)
	return lines
}
