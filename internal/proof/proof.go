// Package proof finds, checks and prints chase proofs over rows that are held in memory.
//
// Find runs a Skolem chase that reads | as "and" (chase.go), picks from it the rule instances that
// entail the goal (support.go), and arranges them into cases (cases.go). Check shares none of that.
// All forms of printing start from one outline (outline.go). Suppose uses the chase alone, to classify.
package proof

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Row is a row of a table. An argument that is the zero Term is NULL, which matches only a variable
// that occurs once in its rule.
type Row struct {
	Atom logic.Atom
	// Source says where the row is, as in "table public.employee".
	Source string
	// Aggregate is set where no table has the row, but an aggregate gives it.
	Aggregate *Aggregate
}

// Goal is what a proof shows. Make one with Fact or Contradiction.
type Goal struct{ atom logic.Atom }

// Fact is the goal that a ground atom holds.
func Fact(atom logic.Atom) Goal { return Goal{atom} }

// Contradiction is the goal that some constraint is violated.
func Contradiction() Goal { return Goal{falsum} }

// AtomOf returns the atom of which Fact makes the goal.
func AtomOf(g Goal) logic.Atom { return g.atom }

// String returns the atom in DLGP, or the word contradiction.
func (g Goal) String() string { return atomText(g.atom) }

// falsum is what a constraint concludes.
var falsum = logic.Atom{Predicate: logic.Predicate{Name: "!", Helper: true}}

func isFalsum(a logic.Atom) bool { return a.Predicate == falsum.Predicate }

// Proof is a directed acyclic graph of steps that ends in the goal, or in a contradiction.
type Proof struct{ root claim }

// claim is one of the atoms that a step concludes.
type claim struct {
	atom logic.Atom
	by   *step
}

type stepKind uint8

const (
	fromRow stepKind = iota // concludes the row's atom
	byRule                  // concludes the rule's only alternative, or falsum if it has none
	byCases                 // concludes what each case leads to, unless it leads to falsum
	assumed                 // concludes its case's alternative, within that case
	isValue                 // concludes logic.Top of a constant, or of a value in its premise
)

type step struct {
	kind     stepKind
	row      Row
	rule     *logic.Rule
	values   substitution
	premises []claim  // one for each atom of the rule's body
	cases    []branch // one for each alternative of the rule's head
}

type branch struct {
	assumption *step // its values are those of the split, and those that the alternative invents
	result     claim
}

// substitution gives variables their values. An invented value is written as a variable, so that it
// equals no constant, and only one step of a proof invents it.
type substitution map[logic.Term]logic.Term

func isInvented(t logic.Term) bool { return t.IsVar() && t != logic.Term{} && t != concealed }

func (s substitution) apply(a logic.Atom) logic.Atom {
	a.Args = slices.Clone(a.Args)
	for i, t := range a.Args {
		if t.IsVar() {
			a.Args[i] = s[t]
		}
	}
	return a
}

// variables lists the variables of atoms that are not among except, in order of appearance.
func variables(atoms, except []logic.Atom) []logic.Term {
	seen := map[logic.Term]bool{}
	var list []logic.Term
	for i, a := range slices.Concat(except, atoms) {
		for _, t := range a.Args {
			if t.IsVar() && !seen[t] && i >= len(except) {
				list = append(list, t)
			}
			seen[t] = true
		}
	}
	return list
}

// alternatives returns a rule's head, with falsum for that of a constraint.
func alternatives(r *logic.Rule) [][]logic.Atom {
	if len(r.Head) == 0 {
		return [][]logic.Atom{{falsum}}
	}
	return r.Head
}

// claims returns the root, then every premise and result once, depth first.
func (p *Proof) claims() []claim {
	var all []claim
	seen := map[*step]bool{}
	for stack := []claim{p.root}; len(stack) > 0; {
		c := stack[len(stack)-1]
		stack, all = stack[:len(stack)-1], append(all, c)
		if seen[c.by] {
			continue
		}
		seen[c.by] = true
		for _, b := range slices.Backward(c.by.cases) {
			stack = append(stack, b.result)
		}
		for _, premise := range slices.Backward(c.by.premises) {
			stack = append(stack, premise)
		}
	}
	return all
}
