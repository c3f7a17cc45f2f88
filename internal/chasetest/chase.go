// Package chasetest tells tests what rules entail, and makes up rules to ask it about. Its oracles
// work forwards from the data, so they share no idea with a rewriting.
package chasetest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Null is SQL's NULL as the argument of a fact. It matches only a variable that occurs once in its rule.
func Null() logic.Term { return logic.Term{Kind: logic.Blank, Text: "NULL"} }

// Outcome is what holds in every model.
type Outcome struct {
	// Inconsistent is set if there is no model. Facts then means nothing.
	Inconsistent bool
	// Facts holds the facts over constants, by their Key.
	Facts map[string]logic.Atom
}

// Key identifies a fact by the text of its arguments, as a plain column does.
func Key(a logic.Atom) string {
	texts := make([]string, len(a.Args))
	for i, t := range a.Args {
		texts[i] = t.Text
	}
	return a.Predicate.String() + "(" + strings.Join(texts, ", ") + ")"
}

// Add adds a fact, and reports whether it is new.
func (o *Outcome) Add(a logic.Atom) bool {
	if o.Facts == nil {
		o.Facts = map[string]logic.Atom{}
	}
	_, known := o.Facts[Key(a)]
	o.Facts[Key(a)] = a
	return !known
}

// Bounds encloses the true Outcome. The two are the same for guarded rules without disjunction, and
// wherever the Skolem chase is shallow.
type Bounds struct{ Lower, Upper Outcome }

// Chase returns what the rules, facts among them, entail. Questions are rules whose head predicates
// occur in no body; unlike the others, they need no guard for the result to be exact.
func Chase(rules []*logic.Rule, questions ...*logic.Rule) Bounds {
	if slices.ContainsFunc(rules, equality.IsStatedBy) {
		return chaseMerging(slices.Concat(rules, questions))
	}
	if !slices.ContainsFunc(rules, func(r *logic.Rule) bool { return len(r.Head) > 1 || !isGuarded(r) }) {
		exact := closeBags(rules, questions)
		return Bounds{exact, exact}
	}
	return groundBounds(slices.Concat(rules, questions))
}

func isGuarded(r *logic.Rule) bool {
	if slices.ContainsFunc(r.Body, isRewritten) {
		return false
	}
	all := len(variables(r.Body...))
	return all == 0 || slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return len(variables(a)) == all })
}

func variables(atoms ...logic.Atom) []logic.Term {
	var vars []logic.Term
	for _, a := range atoms {
		for _, t := range a.Args {
			if t.IsVar() && !slices.Contains(vars, t) {
				vars = append(vars, t)
			}
		}
	}
	return vars
}

// Only returns the bounds on the facts of the wanted predicates.
func (b Bounds) Only(wanted func(logic.Predicate) bool) Bounds {
	for _, o := range []*Outcome{&b.Lower, &b.Upper} {
		o.Facts = maps.Clone(o.Facts)
		maps.DeleteFunc(o.Facts, func(_ string, a logic.Atom) bool { return !wanted(a.Predicate) })
	}
	return b
}

// Judge returns an error if got says more than the upper bound or, where it claims to be complete,
// less than the lower one.
func (b Bounds) Judge(got Outcome, complete bool) error {
	if extra := got.beyond(b.Upper); extra != nil {
		return fmt.Errorf("unsound: %s", strings.Join(extra, " "))
	}
	if missing := b.Lower.beyond(got); complete && missing != nil {
		return fmt.Errorf("silently incomplete: %s", strings.Join(missing, " "))
	}
	return nil
}

// beyond lists what o says and other does not.
func (o Outcome) beyond(other Outcome) []string {
	switch {
	case other.Inconsistent:
		return nil
	case o.Inconsistent:
		return []string{"a contradiction"}
	}
	var more []string
	for _, key := range slices.Sorted(maps.Keys(o.Facts)) {
		if _, shared := other.Facts[key]; !shared {
			more = append(more, key)
		}
	}
	return more
}
