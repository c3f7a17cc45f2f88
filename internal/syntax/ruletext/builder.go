package ruletext

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/parameter"
	"github.com/rewritesql/rewrite-sql/internal/slab"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Statement is a rule or query as it is written: its body may hold equalities and alternatives.
type Statement struct {
	Label    string
	Position logic.Position
	// Text, Anonymous and Aggregates are as in logic.Rule.
	Text       string
	Anonymous  []logic.Term
	Aggregates []logic.Aggregate
	// Body is a disjunction of conjunctions. The body of a fact is one empty conjunction.
	Body [][]logic.Atom
}

// Builder collects statements in a theory. Its errors carry no position.
type Builder struct {
	Theory logic.Theory
	// Parameters name the variables of queries that will be given values.
	Parameters []string
	rules      slab.Slab[logic.Rule]
}

// ErrAtoms says that a statement is past limits.Atoms.
var ErrAtoms = fmt.Errorf("a head or body is longer than the limit of %d atoms", limits.Atoms)

// ErrMultiplied says that a statement grows past limits.Atoms as its alternatives are taken apart.
var ErrMultiplied = fmt.Errorf("%w, once its alternatives are multiplied out", ErrAtoms)

// ErrArity says that an atom is past limits.Arity.
var ErrArity = fmt.Errorf("an atom has more than the limit of %d arguments", limits.Arity)

// AddRule adds a rule for each branch of the body whose equalities can hold.
func (b *Builder) AddRule(s Statement, head [][]logic.Atom) error {
	if Size(s.Body) > limits.Atoms {
		return ErrAtoms
	}
	if Size(head) > limits.Atoms && (len(s.Body[0]) > 0 || len(variables(head...)) > 0) {
		return ErrAtoms
	}
	if len(s.Body) > 1 {
		if err := checkFrontier(head, s.Body); err != nil {
			return err
		}
	}
	if err := checkAggregates(s, head); err != nil {
		return err
	}
	copied := 0 // atoms of the head, which the branches share unless they substitute in it
	for _, body := range s.Body {
		rule := logic.Rule{Head: head, Body: body, Aggregates: s.Aggregates, Label: s.Label, Text: s.Text, Anonymous: s.Anonymous, Position: s.Position}
		if slices.ContainsFunc(body, isEquality) {
			copied += Size(head)
			if copied > limits.Atoms {
				return ErrMultiplied
			}
			var possible bool
			rule.Head, rule.Body, possible = removeEqualities(head, body)
			if !possible {
				continue
			}
		}
		if err := checkSafety(s, rule.Head, rule.Body); err != nil {
			return err
		}
		b.Theory.Rules = append(b.Theory.Rules, b.rules.New(rule))
	}
	return nil
}

// checkFrontier refuses a head variable that would be existential in only some of the branches.
func checkFrontier(head, branches [][]logic.Atom) error {
	inHead, inBody := variables(head...), variables(branches...)
	for _, branch := range branches {
		inBranch := variables(branch)
		var missing []string
		for name := range inHead {
			if inBody[name] > 0 && inBranch[name] == 0 {
				missing = append(missing, name)
			}
		}
		if len(missing) > 0 {
			return fmt.Errorf("the head variable %s occurs in some branches of the body, but not in all", slices.Min(missing))
		}
	}
	return nil
}

// AddQuery adds a query, without the branches whose equalities cannot hold.
func (b *Builder) AddQuery(s Statement, answer []logic.Term) error {
	if Size(s.Body) > limits.Atoms {
		return ErrAtoms
	}
	if err := checkAggregates(s, [][]logic.Atom{{{Args: answer}}}); err != nil {
		return err
	}
	query := &logic.Query{Answer: answer, Aggregates: s.Aggregates, Label: s.Label, Position: s.Position}
	for _, branch := range s.Body {
		branch = b.withParameters(branch, answer)
		inBranch := variables(branch)
		for _, t := range answer {
			if t.IsVar() && inBranch[t.Text] == 0 {
				where := "the body"
				if len(s.Body) > 1 {
					where = "every branch"
				}
				return fmt.Errorf("the answer variable %s does not occur in %s of the query", t.Text, where)
			}
		}
		head, body, possible := removeEqualities([][]logic.Atom{{{Args: answer}}}, branch)
		if !possible {
			continue
		}
		if err := checkSafety(s, head, body); err != nil {
			return err
		}
		if len(query.Branches) > 0 && !slices.Equal(query.Answer, head[0][0].Args) {
			return fmt.Errorf("an equality that binds an answer variable in only some branches is not supported: " +
				"write a rule for each branch, and ask for their head")
		}
		query.Answer, query.Branches = head[0][0].Args, append(query.Branches, body)
	}
	b.Theory.Queries = append(b.Theory.Queries, query)
	return nil
}

// withParameters returns a branch of a query with an atom that binds each parameter in it.
func (b *Builder) withParameters(branch []logic.Atom, answer []logic.Term) []logic.Atom {
	for _, name := range b.Parameters {
		if variables(branch, []logic.Atom{{Args: answer}})[name] > 0 {
			branch = append(slices.Clip(branch), parameter.Atom(name))
		}
	}
	return branch
}

// Size counts the atoms of a disjunction of conjunctions.
func Size(alternatives [][]logic.Atom) int {
	n := 0
	for _, conjunction := range alternatives {
		n += len(conjunction)
	}
	return n
}

// variables counts the occurrences of each variable.
func variables(conjunctions ...[]logic.Atom) map[string]int {
	count := map[string]int{}
	for _, conjunction := range conjunctions {
		for _, a := range conjunction {
			for _, t := range a.Args {
				if t.IsVar() {
					count[t.Text]++
				}
			}
		}
	}
	return count
}
