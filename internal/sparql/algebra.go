package sparql

import (
	"maps"
	"slices"

	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// set holds names of variables. A set that has been handed on is not changed.
type set map[string]bool

func setOf(names []string) set {
	s := set{}
	for _, name := range names {
		s[name] = true
	}
	return s
}

func merged(sets ...set) set {
	all := set{}
	for _, s := range sets {
		maps.Copy(all, s)
	}
	return all
}

func (s set) within(other set) set {
	both := set{}
	for name := range s {
		if other[name] {
			both[name] = true
		}
	}
	return both
}

func (s set) sorted() []string { return slices.Sorted(maps.Keys(s)) }

func variablesOf(exprs ...*syntax.Expr) set {
	names := set{}
	for _, e := range exprs {
		e.Walk(func(e *syntax.Expr) {
			if name, ok := e.Var(); ok {
				names[name] = true
			}
		})
	}
	return names
}

// node is an operator of SPARQL's algebra: *basic, *table, *join, *union or *modified.
// Nodes never change, so that one may occur at several places in a tree.
type node interface{ summary() *outline }

// outline is what is known of a node without looking inside it.
type outline struct {
	// possible holds the variables that some solution may bind, and certain those that all do.
	possible, certain set
	// size counts the nodes below, each as often as it occurs.
	size int
	// among holds of every solution, which binds all of its variables.
	among choices
}

func (o *outline) summary() *outline { return o }

// basic is a basic graph pattern. With no atoms it has one solution, which binds nothing.
type basic struct {
	outline
	atoms []logic.Atom
}

func newBasic(atoms []logic.Atom) *basic {
	names := setOf(variablesIn(atoms))
	return &basic{outline{possible: names, certain: names, size: 1}, atoms}
}

// variablesIn returns the variables of atoms, in order of first occurrence.
func variablesIn(atoms []logic.Atom) []string {
	var names []string
	seen := set{}
	for _, atom := range atoms {
		for _, t := range atom.Args {
			if t.IsVar() && !seen[t.Text] {
				seen[t.Text] = true
				names = append(names, t.Text)
			}
		}
	}
	return names
}

type table struct {
	outline
	values syntax.Values
}

func newTable(values syntax.Values) *table {
	t := &table{outline{possible: set{}, certain: set{}, size: 1}, values}
	for i, name := range values.Vars {
		column := make([]logic.Term, len(values.Rows))
		for j, row := range values.Rows {
			column[j] = row[i]
		}
		t.possible[name], t.among = true, t.among.and(oneOfThese(name, column))
		if !slices.ContainsFunc(column, logic.Term.IsVar) {
			t.certain[name] = true
		}
	}
	return t
}

type join struct {
	outline
	operands []node
}

func newJoin(operands []node) *join {
	j := &join{outline{possible: set{}, certain: set{}}, operands}
	for _, operand := range operands {
		maps.Copy(j.possible, operand.summary().possible)
		maps.Copy(j.certain, operand.summary().certain)
		j.size, j.among = j.size+operand.summary().size, j.among.and(operand.summary().among)
	}
	return j
}

// shared returns the variables that occur in two or more operands.
func (j *join) shared() set {
	seen, shared := set{}, set{}
	for _, operand := range j.operands {
		maps.Copy(shared, operand.summary().possible.within(seen))
		maps.Copy(seen, operand.summary().possible)
	}
	return shared
}

type union struct {
	outline
	branches []node
}

func newUnion(branches []node) *union {
	u := &union{outline: outline{possible: set{}, certain: branches[0].summary().certain}}
	for _, branch := range branches {
		maps.Copy(u.possible, branch.summary().possible)
		u.certain = u.certain.within(branch.summary().certain)
		u.size += branch.summary().size
		if nested, ok := branch.(*union); ok {
			u.branches = append(u.branches, nested.branches...)
		} else {
			u.branches = append(u.branches, branch)
		}
	}
	return u
}

// modified applies a modifier to each solution of inner.
type modified struct {
	outline
	inner node
	modifier
}

// modifier is OPTIONAL with its conditions, BIND, or else FILTER.
type modifier struct {
	optional   node
	bind       *syntax.Bind
	conditions []*syntax.Expr
	// reads holds the variables of its expressions.
	reads set
}

// binds returns the variables that the modifier may bind.
func (m modifier) binds() set {
	switch {
	case m.optional != nil:
		return m.optional.summary().possible
	case m.bind != nil:
		return set{m.bind.Var: true}
	}
	return nil
}

func newModified(inner node, m modifier) *modified {
	o := *inner.summary()
	o.possible = merged(o.possible, m.binds())
	o.size++
	if m.optional != nil {
		o.size += m.optional.summary().size
	} else {
		o.among = o.among.and(required(m.conditions))
	}
	return &modified{o, inner, m}
}

// needs returns the variables that the inner and the optional pattern must supply, if those wanted
// are to come out.
func (m *modified) needs(wanted set) set {
	return merged(wanted, m.reads, m.binds().within(m.inner.summary().possible))
}
