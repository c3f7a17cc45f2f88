package sparql

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// node is an operator of SPARQL's algebra: *basic, *table, *join, *union, *modified, *grouped or
// *selection. Splitting puts a *matched in place of each *basic. Nodes never change, so that one may
// occur at several places in a tree.
type node interface{ summary() *outline }

// outline is what is known of a node without looking inside it.
type outline struct {
	// possible holds the variables that some solution may bind, and certain those that all do.
	possible, certain set
	// size counts the nodes below, each as often as it occurs.
	size int
	// among holds of every solution, which binds all of its variables.
	among choices
	// selective is set if constants are likely to leave few solutions.
	selective bool
}

func (o *outline) summary() *outline { return o }

// basic is a basic graph pattern with its paths. With neither it has one solution, which binds nothing.
type basic struct {
	outline
	atoms []logic.Atom
	paths []pathPattern
}

func newBasic(atoms []logic.Atom, paths ...pathPattern) *basic {
	b := &basic{atoms: atoms, paths: paths}
	names := setOf(variablesIn(b.steps()...))
	b.outline = outline{possible: names, certain: names, size: 1, selective: slices.ContainsFunc(b.steps(), hasConstantEnd)}
	return b
}

// steps returns the atoms, and one with the terms of each path.
func (b *basic) steps() []logic.Atom {
	return slices.Concat(b.atoms, lists.Map(b.paths, pathPattern.outline))
}

func (b *basic) isEmpty() bool { return len(b.atoms)+len(b.paths) == 0 }

// matched reads the solutions of a basic pattern from one of the program's goals.
type matched struct {
	outline
	goal      int
	variables []string
}

type table struct {
	outline
	values syntax.Values
}

func newTable(values syntax.Values) *table {
	t := &table{outline{possible: set{}, certain: set{}, size: 1}, values}
	for i, name := range values.Vars {
		column := lists.Map(values.Rows, func(row []logic.Term) logic.Term { return row[i] })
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

func newJoin(operands ...node) *join {
	j := &join{outline{possible: set{}, certain: set{}}, operands}
	for _, operand := range operands {
		o := operand.summary()
		maps.Copy(j.possible, o.possible)
		maps.Copy(j.certain, o.certain)
		j.size, j.among, j.selective = j.size+o.size, j.among.and(o.among), j.selective || o.selective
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

func newUnion(branches ...node) *union {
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

// modifier keeps, drops or extends a solution, whatever the others are.
type modifier struct {
	kind       modifierKind
	pattern    node
	conditions []*syntax.Expr
	bind       syntax.Bind
	// marks are those that the conditions of OPTIONAL read.
	marks []modifier
	// reads holds the variables of a solution on which the outcome can depend.
	reads set
}

type modifierKind uint8

const (
	// filtering is FILTER with its conditions.
	filtering modifierKind = iota
	// binding is BIND.
	binding
	// optional is OPTIONAL with its pattern and conditions.
	optional
	// minus is MINUS with its pattern.
	minus
	// exists and notExists are filters with just that pattern.
	exists
	notExists
	// marking binds a variable to whether the pattern exists, for an expression to read.
	marking
)

func filterOf(conditions ...*syntax.Expr) modifier {
	return modifier{kind: filtering, conditions: conditions, reads: variablesOf(conditions...)}
}

func bindingOf(b syntax.Bind) modifier {
	return modifier{kind: binding, bind: b, reads: variablesOf(b.Expr)}
}

// binds returns the variables that the modifier may bind.
func (m modifier) binds() set {
	switch m.kind {
	case optional:
		return m.pattern.summary().possible
	case binding, marking:
		return set{m.bind.Var: true}
	}
	return nil
}

func (m modifier) size() int {
	size := 1
	if m.pattern != nil {
		size += m.pattern.summary().size
	}
	for _, mark := range m.marks {
		size += mark.size()
	}
	return size
}

// modify applies the modifiers in turn.
func modify(n node, modifiers ...modifier) node {
	for _, m := range modifiers {
		o := *n.summary()
		o.possible, o.size = merged(o.possible, m.binds()), o.size+m.size()
		switch m.kind {
		case filtering:
			o.among = o.among.and(required(m.conditions))
		case binding:
			o.among = o.among.and(oneOfThese(m.bind.Var, []logic.Term{m.bind.Expr.Term}))
		}
		n = &modified{o, n, m}
	}
	return n
}

// grouped has a solution for each group, which binds the keys and the variables of the aggregates.
type grouped struct {
	outline
	inner      node
	keys       []syntax.Bind
	aggregates []syntax.Aggregate
}

func newGrouped(inner node, keys []syntax.Bind, aggregates []syntax.Aggregate) *grouped {
	g := &grouped{inner: inner, keys: keys, aggregates: aggregates}
	g.outline = inner.summary().seenThrough(setOf(lists.Map(keys, variableOfBind)))
	for _, a := range aggregates {
		g.possible[a.Var] = true
	}
	return g
}

// selection projects, sorts and slices the solutions of inner.
type selection struct {
	outline
	inner     node
	variables []string
	order     []syntax.Order
	// limit and offset apply within each graph, if the variable perGraph names one.
	limit, offset int64
	perGraph      string
	// distinct is set by DISTINCT, and by splitting wherever a solution need not, or must not, come twice.
	distinct bool
	// groups is set if its solutions are groups, which are different things even where they look alike.
	groups bool
}

func (s *selection) slices() bool { return s.limit != syntax.NoLimit || s.offset > 0 }

// seenThrough returns the outline of a node above that passes on just these variables.
func (o *outline) seenThrough(names set) outline {
	return outline{possible: names, certain: o.certain.within(names), size: o.size + 1, among: o.among.within(names), selective: o.selective}
}

func variableOfBind(b syntax.Bind) string { return b.Var }
