// Package datalog holds everything between saturation and SQL, as passes from program to program.
// passes.go has their table. Each pass leaves the rows of the program's outputs as they were.
package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Program is a set of rules, and the relations that are wanted of it. A pass returns a new Program
// and changes no rule or relation of the old one.
type Program struct {
	Rules   []*Rule
	Outputs []Output
	// trace is that of the goal that the program was compiled for.
	trace func(pass string, after *Program)
	// constants and merging are those of the goal, while a pass runs.
	constants ConstantReader
	merging   Merging
}

// Relation is a set of rows. It reads a table, or lists its rows, or is a condition, or else is derived
// by rules. Relations compare by identity.
type Relation struct {
	// Name is for people to read. It need not be unique.
	Name  string
	Arity int
	// Types is set by the pass inferTypes.
	Types []value.Type

	Table *catalog.Table
	// Values says how each argument is read from a row of Table.
	Values []Value

	Rows [][]logic.Term

	Condition *Condition

	// Aggregates has those of a derived relation's columns that are aggregated.
	Aggregates []Aggregate
	// Bag marks a step towards an aggregate on a cluster. It has a row for each match, repeats included.
	Bag bool

	// Links marks the relation of names that are one individual, which the rules of congruence read.
	Links bool

	// Restricted marks a relation that has only the rows which a question's constants ask for.
	Restricted bool
	// Unrestricted marks one that is needed in full, as is all that it depends on, whatever a question asks.
	Unrestricted bool
}

// IsDerived reports whether rules make the relation's rows.
func (r *Relation) IsDerived() bool { return r.Table == nil && r.Rows == nil && r.Condition == nil }

// Like returns a new derived relation with r's columns.
func (r *Relation) Like(name string) *Relation {
	return &Relation{Name: name, Arity: r.Arity, Types: r.Types}
}

// Any stands in an atom for a column that does not matter. Unlike a variable, it matches NULL.
func Any() logic.Term { return logic.Var("_") }

// IsVariable reports whether t is a variable other than Any.
func IsVariable(t logic.Term) bool { return t.IsVar() && t != Any() }

func isConstant(t logic.Term) bool { return !t.IsVar() }

// Atom is a relation applied to terms.
type Atom struct {
	Relation *Relation
	Args     []logic.Term
	// Not negates a body atom, whose variables the other atoms must bind.
	Not bool
}

func atomOf(r *Relation, args ...logic.Term) Atom { return Atom{Relation: r, Args: args} }

// Has reports whether t is an argument.
func (a Atom) Has(t logic.Term) bool { return slices.Contains(a.Args, t) }

// Equal reports whether the atoms are the same.
func (a Atom) Equal(b Atom) bool {
	return a.Relation == b.Relation && a.Not == b.Not && slices.Equal(a.Args, b.Args)
}

// On returns the atom with another relation.
func (a Atom) On(r *Relation) Atom { return Atom{Relation: r, Args: a.Args, Not: a.Not} }

func isNegated(a Atom) bool { return a.Not }

func isRestricted(a Atom) bool { return a.Relation.Restricted }

// Variables lists the variables of the atoms, in order of appearance.
func Variables(atoms ...Atom) []logic.Term {
	var vars []logic.Term
	for _, a := range atoms {
		for _, t := range a.Args {
			if IsVariable(t) && !slices.Contains(vars, t) {
				vars = append(vars, t)
			}
		}
	}
	return vars
}

// Connected groups the atoms so that shared variables connect those of each group.
func Connected(atoms []Atom) [][]Atom {
	classes := digraph.NewUnionFind[int32](len(atoms))
	for i, a := range atoms {
		for j, b := range atoms[:i] {
			if a.joins(b) {
				classes.Union(int32(i), int32(j))
			}
		}
	}
	groups := make([][]Atom, len(atoms))
	for i, a := range atoms {
		class := classes.Find(int32(i))
		groups[class] = append(groups[class], a)
	}
	return lists.Filter(groups, func(group []Atom) bool { return group != nil })
}

func occursIn(t logic.Term, atoms []Atom) bool {
	return slices.ContainsFunc(atoms, func(a Atom) bool { return a.Has(t) })
}

// joins reports whether the atoms share a variable.
func (a Atom) joins(b Atom) bool {
	return slices.ContainsFunc(a.Args, func(t logic.Term) bool { return IsVariable(t) && b.Has(t) })
}

// Rule derives Head wherever Body holds.
type Rule struct {
	Head Atom
	// Or lists the other alternatives of a disjunctive head. The pass ground removes them.
	Or   []Atom
	Body []Atom
	// Origins are the rules that this one was made from.
	Origins []*logic.Rule
	// Satisfied is set on a recursive rule that has nothing to add to what the recursion starts from.
	Satisfied bool
	// Row is set on a rule that only says which fact a table's row is.
	Row *Row
}

// Row describes the facts that a table gives.
type Row struct {
	Predicate logic.Predicate
	// Kept lists the arguments of Predicate that the rule's head has. The others may be NULL; in an
	// output they follow these, as Value.Shown has them.
	Kept []int
	// Shown lists those of Kept that are read as Value.Shown has them.
	Shown  []int
	Source string
	// Not is set where the rows are values of which Predicate does not hold.
	Not bool
	// Aggregate is set where they are the results of that rule.
	Aggregate *logic.Rule
}

func newRule(head Atom, body ...Atom) *Rule { return &Rule{Head: head, Body: body} }

func (r *Rule) isDisjunctive() bool { return len(r.Or) > 0 }

func (r *Rule) negates() bool { return slices.ContainsFunc(r.Body, isNegated) }

// isSafe reports whether the body gives every variable a value.
func (r *Rule) isSafe() bool {
	return lists.IsSubset(Variables(slices.Concat(r.heads(), r.Body)...), boundIn(r.Body))
}

// withBody returns a copy of r with another body.
func (r *Rule) withBody(body []Atom) *Rule {
	own := *r
	own.Body = body
	return &own
}

func (r *Rule) heads() []Atom { return append([]Atom{r.Head}, r.Or...) }

// atoms yields the atoms of the head, and then those of the body.
func (r *Rule) atoms(yield func(Atom) bool) {
	for _, atoms := range [...][]Atom{{r.Head}, r.Or, r.Body} {
		for _, a := range atoms {
			if !yield(a) {
				return
			}
		}
	}
}

// With returns a new rule with r's origins.
func (r *Rule) With(head Atom, body ...Atom) *Rule {
	return &Rule{Head: head, Body: body, Origins: r.Origins}
}

// Output says where the facts of a predicate are. A predicate has one output for each combination
// of shapes that its terms take, and none if it is sure to be empty.
type Output struct {
	Predicate logic.Predicate
	Relation  *Relation
	// Tag, unless 0, is the value of the relation's first column in the predicate's rows.
	Tag int
	// Shapes says how to build each term from the other columns. Nil means plain values.
	Shapes []*Shape

	// Sampled is set if only the first few rows will be read, whichever they are.
	Sampled bool

	// Family, unless 0, is how clauses refer to the relation, whose rows are then a lower bound.
	Family int
	// Violation is set where the rows are the ways in which a constraint is violated.
	Violation *logic.Rule
	// Clause is set where the rows are ground instances for a SAT solver.
	Clause *Clause
	// Row is set where the rows are those of a table that support a fact.
	Row *Row
	// Narrow is set where a row says that a value is a name, and cannot be given the individual's others.
	// It says where the value comes from. The other outputs may then miss rows.
	Narrow string
}

// Warns reports whether the rows are violations of a constraint that only warns.
func (o Output) Warns() bool { return o.Violation != nil && o.Violation.Warns() }

// Contradicts reports whether the rows are violations of any other constraint.
func (o Output) Contradicts() bool { return o.Violation != nil && !o.Violation.Warns() }

// ByHead groups the rules by the relation of their first alternative.
func (p *Program) ByHead() map[*Relation][]*Rule {
	rules := map[*Relation][]*Rule{}
	for _, r := range p.Rules {
		rules[r.Head.Relation] = append(rules[r.Head.Relation], r)
	}
	return rules
}

// readersOf groups the rules by the relations of their bodies.
func readersOf(rules []*Rule) map[*Relation][]*Rule {
	readers := map[*Relation][]*Rule{}
	for _, r := range rules {
		for _, a := range r.Body {
			if known := readers[a.Relation]; len(known) == 0 || known[len(known)-1] != r {
				readers[a.Relation] = append(known, r)
			}
		}
	}
	return readers
}

// Relations lists every relation that the program mentions, in order of appearance.
func (p *Program) Relations() []*Relation {
	var relations []*Relation
	seen := map[*Relation]bool{}
	for r := range p.mentions {
		if !seen[r] {
			seen[r] = true
			relations = append(relations, r)
		}
	}
	return relations
}

// mentions yields the relation of each atom and each output.
func (p *Program) mentions(yield func(*Relation) bool) {
	for _, r := range p.Rules {
		for a := range r.atoms {
			if !yield(a.Relation) {
				return
			}
		}
	}
	for _, o := range p.Outputs {
		if !yield(o.Relation) {
			return
		}
	}
}

func (p *Program) outputRelations() map[*Relation]bool {
	set := make(map[*Relation]bool, len(p.Outputs))
	for _, o := range p.Outputs {
		set[o.Relation] = true
	}
	return set
}

// pinned returns the relations that must stay as they are: the outputs, the aggregates, and those that are negated.
func (p *Program) pinned() map[*Relation]bool {
	set := p.outputRelations()
	for _, r := range p.Rules {
		for _, a := range lists.Filter(r.Body, Atom.NeedsWhole) {
			set[a.Relation] = true
		}
	}
	return set
}

// WithRules returns a program with the same outputs.
func (p *Program) WithRules(rules []*Rule) *Program {
	return &Program{Rules: rules, Outputs: p.Outputs}
}
