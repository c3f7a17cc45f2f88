package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/logic"
)

// reach says which values a rule's variables must be tried on.
type reach uint8

const (
	// guarded rules apply anywhere.
	guarded reach = iota
	// cut rules have no guard, and apply anywhere too. One body atom holds their head's variables,
	// or else those take only database values.
	cut
	// rooted rules have no guard. Their head variables take only database values; the others may
	// take invented ones.
	rooted
	// plain rules have no guard, and meet no invented value: they are Datalog as they stand.
	plain
)

// tgd is an input rule, with the head as a disjunction of conjunctions.
type tgd struct {
	body     []atom
	head     [][]atom
	source   *logic.Rule
	reach    reach
	class    class
	question bool
	// link is set on one that only says which predicates depend on which: see links.go.
	link bool
	// named is set where the rule need only be applied with database values for its head's variables,
	// and then alsoNamed lists further such variables.
	named     bool
	alsoNamed []term
	// isOrigin is set where the body is one atom that names the head, which is one piece.
	isOrigin bool
	// whole is set while the rule says just what source does.
	whole bool
}

// headAtoms returns those of all the alternatives. The caller does not change them.
func (r *tgd) headAtoms() []atom {
	if len(r.head) == 1 {
		return r.head[0]
	}
	return slices.Concat(r.head...)
}

// statement identifies a written rule, and the gaps that it leaves.
type statement struct {
	position logic.Position
	quote    string
}

func statementOf(gap logic.Gap) statement { return statement{gap.Position, gap.Quote} }

func (r *tgd) statement() statement { return statementOf(atoms.GapAt(r.source.Origins()[0], "")) }

// alternatives lists the predicates in disjunctive heads.
func alternatives(rules []*tgd) []predicate {
	var heads []predicate
	for _, r := range rules {
		if len(r.head) > 1 {
			heads = predicatesOf(heads, r.head...)
		}
	}
	return heads
}
