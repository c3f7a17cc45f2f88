package owlrules

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/logic"
)

// leaveOut reports a clause that also has alternatives which rules cannot say.
//
// Where the clause has a head, making that true satisfies it, so only the head can miss rows. Where
// it has none, it either merges individuals, which may change anything, or only checks literals.
func (t *translator) leaveOut(c clause, unsupported []*concept) {
	first := unsupported[0]
	gap := logic.Gap{
		Reason:         cmp.Or(first.reason, "being one of a list of individuals needs equality"),
		Needs:          predicatesOf(c.body),
		Affects:        predicatesOf(slices.Concat(c.head...)),
		HidesViolation: len(c.head) == 0,
	}
	merges := slices.Contains(gap.Affects, logic.Equality())
	for _, u := range unsupported {
		switch {
		case u.unchecked && len(unsupported) == 1 && len(c.head) == 0:
			return
		case u.kind != opaque:
			merges = merges || len(c.head) == 0
		case u.predicate.Name != "":
			gap.Affects = append(gap.Affects, u.predicate)
		}
		if u.role.Predicate.Name != "" && !isTopRole(u.role.Predicate) {
			gap.Needs = append(gap.Needs, u.role.Predicate)
		}
	}
	if merges {
		gap.Affects = append(gap.Affects, logic.Equality())
		gap.HidesViolation = slices.ContainsFunc(unsupported, func(u *concept) bool { return u.value.Kind == logic.Literal })
	}
	t.gap(gap)
}

func predicatesOf(atoms []logic.Atom) []logic.Predicate {
	var found []logic.Predicate
	seen := map[logic.Predicate]bool{logic.Top(): true}
	for _, a := range atoms {
		if !seen[a.Predicate] && !isTopRole(a.Predicate) {
			seen[a.Predicate] = true
			found = append(found, a.Predicate)
		}
	}
	return found
}

func (t *translator) gap(gap logic.Gap) {
	gap.Position, gap.Quote = t.position(), "["+t.labeller.Label(t.axiom.Expr)+"]"
	gap.Reason = gap.Quote + " " + gap.Reason
	if t.isNew(fmt.Append(nil, gap)) {
		t.theory.Gaps = append(t.theory.Gaps, gap)
	}
}

// needsDistinct reports an axiom that says individuals differ. That only matters if something else
// can make them the same.
func (t *translator) needsDistinct(reason string, needs ...logic.Predicate) {
	t.gap(logic.Gap{Reason: reason, Needs: append(needs, logic.Equality()), HidesViolation: true})
}

// exceeds fails the translation because the axiom at hand has too many of something.
func (t *translator) exceeds(what string) {
	if t.err == nil {
		t.err = t.doc.File.Errorf(t.axiom.Offset, "this axiom passes the limit of %d %s", limits.Atoms, what)
	}
}
