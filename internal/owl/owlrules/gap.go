package owlrules

import (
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
	gap := logic.Gap{
		Reason:  unsupported[0].reason,
		Needs:   predicatesOf(c.body),
		Affects: predicatesOf(slices.Concat(c.head...)),
	}
	for _, u := range unsupported {
		if u.kind == tooMany {
			gap.Needs = append(gap.Needs, predicatesOf([]logic.Atom{{Predicate: u.role.Predicate}})...)
		}
		if u.kind == tooMany && len(c.head) == 0 {
			gap.Affects = []logic.Predicate{logic.Equality()}
		}
	}
	gap.HidesViolation = gap.Affects == nil
	t.gap(gap)
}

func predicatesOf(atoms []logic.Atom) []logic.Predicate {
	var found []logic.Predicate
	seen := map[logic.Predicate]bool{logic.Top(): true}
	for _, a := range atoms {
		if !seen[a.Predicate] && !isTopRole(a.Predicate) && a.Predicate.Condition == nil {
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

// exceeds fails the translation because the axiom at hand has too many of something.
func (t *translator) exceeds(what string) {
	if t.err == nil {
		t.err = t.doc.File.Errorf(t.axiom.Offset, "this axiom passes the limit of %d %s", limits.Atoms, what)
	}
}
