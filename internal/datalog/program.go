// Package datalog holds everything between saturation and SQL, as passes from program to program.
// passes.go has their table. Each pass leaves the rows of the program's outputs as they were.
package datalog

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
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
	// Bag marks a step towards an aggregate, which a planner has cut off. It has a row for each match, repeats included.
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

// withRelations returns a copy of the program with each relation replaced.
func (p *Program) withRelations(replace func(*Relation) *Relation) *Program {
	replaceIn := func(atoms []Atom) []Atom {
		atoms = slices.Clone(atoms)
		for i, a := range atoms {
			atoms[i].Relation = replace(a.Relation)
		}
		return atoms
	}
	replaced := &Program{Rules: make([]*Rule, len(p.Rules)), Outputs: slices.Clone(p.Outputs)}
	for i, r := range p.Rules {
		own := r.withBody(replaceIn(r.Body))
		own.Head.Relation = replace(r.Head.Relation)
		own.Or = replaceIn(r.Or)
		replaced.Rules[i] = own
	}
	for i, o := range p.Outputs {
		replaced.Outputs[i].Relation = replace(o.Relation)
	}
	return replaced
}

// replacing returns a copy of the program with some relations replaced.
func (p *Program) replacing(replacements map[*Relation]*Relation) *Program {
	return p.withRelations(func(r *Relation) *Relation { return cmp.Or(replacements[r], r) })
}

func (p *Program) withMore(rules []*Rule) *Program { return p.WithRules(slices.Concat(p.Rules, rules)) }
