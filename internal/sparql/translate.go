package sparql

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// translator follows section 18.2 of SPARQL 1.1, and makes the basic patterns as large as they can be.
// A variable can match an unnamed individual only if it stays inside one basic pattern.
type translator struct {
	w3c bool
	// named holds the variables that must match named individuals wherever they stand.
	named set
	graph activeGraph
	// hidden counts the variables that the translation has added.
	hidden int
	// solution, if set, is the hidden variable that tells apart the solutions at hand, for BNODE.
	solution *syntax.Expr
	effort   int
	tooLarge bool
}

func (t *translator) hiddenVariable(stem string) string {
	t.hidden++
	return fmt.Sprint(blankPrefix, stem, " ", t.hidden)
}

func (t *translator) group(g *syntax.Group) node {
	n := modify(t.elements(g.Elements), t.filters(g.Filters)...)
	t.solution = nil
	return n
}

func (t *translator) elements(elements []syntax.Element) node {
	var operands []node
	apply := func(modifiers ...modifier) { operands = []node{modify(t.inEachGraph(operands), modifiers...)} }
	t.solution = nil
	for _, element := range elements {
		switch e := element.(type) {
		case syntax.Optional:
			apply(t.optional(e.Group, newJoin(operands...).possible))
		case syntax.Minus:
			pattern := t.group(e.Group)
			apply(modifier{kind: minus, pattern: pattern, reads: pattern.summary().possible})
		case syntax.Bind:
			apply(t.binding(e)...)
			continue
		default:
			operands = append(operands, t.operand(e))
		}
		t.solution = nil
	}
	t.solution = nil
	return t.inEachGraph(operands)
}

// operand translates an element that is joined with those around it.
func (t *translator) operand(element syntax.Element) node {
	switch e := element.(type) {
	case syntax.Triple:
		return newBasic([]logic.Atom{t.graph.atom(asVariable(e.Subject), e.Predicate, asVariable(e.Object))})
	case syntax.PathPattern:
		return newBasic(nil, pathPattern{t.graph, asVariable(e.Subject), e.Path, asVariable(e.Object)})
	case syntax.Values:
		return newTable(e)
	case syntax.Union:
		return newUnion(lists.Map(e, t.group)...)
	case syntax.Graph:
		return t.inGraph(e)
	case *syntax.Selection:
		return t.selection(e)
	}
	return t.group(element.(*syntax.Group))
}

// optional translates OPTIONAL, after elements that may bind some variables.
func (t *translator) optional(g *syntax.Group, before set) modifier {
	m := modifier{kind: optional, pattern: t.elements(g.Elements), reads: set{}}
	for _, e := range g.Filters {
		reads := contentsOf(&syntax.Group{Filters: []*syntax.Expr{e}}).mentioned
		if testsExistence(e) && m.pattern.summary().certain.covers(reads.within(before)) { // the pattern can test it alone
			m.pattern = modify(m.pattern, t.filters([]*syntax.Expr{e})...)
			continue
		}
		condition, marks := t.withMarks(e)
		t.solution = nil
		m.conditions, m.marks, m.reads = append(m.conditions, condition), append(m.marks, marks...), merged(m.reads, reads)
	}
	return m
}

// testsExistence reports whether an expression has an EXISTS, and nothing whose value is new for each solution.
func testsExistence(e *syntax.Expr) bool {
	hasExists, hasFresh := false, false
	e.Walk(func(e *syntax.Expr) { hasExists, hasFresh = hasExists || e.Pattern != nil, hasFresh || isFresh(e) })
	return hasExists && !hasFresh
}

func (t *translator) binding(b syntax.Bind) []modifier {
	var marks []modifier
	b.Expr, marks = t.withMarks(b.Expr)
	return append(marks, bindingOf(b))
}

// filters returns the modifiers that apply the conditions. An EXISTS that is one by itself becomes a semi-join.
func (t *translator) filters(conditions []*syntax.Expr) (modifiers []modifier) {
	var others []*syntax.Expr
	for _, e := range conjuncts(conditions) {
		switch {
		case e.Pattern != nil:
			modifiers = append(modifiers, t.existence(exists, e.Pattern))
		case e.Op == "!" && e.Args[0].Pattern != nil:
			modifiers = append(modifiers, t.existence(notExists, e.Args[0].Pattern))
		default:
			condition, marks := t.withMarks(e)
			others, modifiers = append(others, condition), append(modifiers, marks...)
		}
	}
	if others != nil {
		modifiers = append(modifiers, filterOf(others...))
	}
	return modifiers
}

func conjuncts(conditions []*syntax.Expr) (all []*syntax.Expr) {
	for _, e := range conditions {
		if e.Op == "&&" {
			all = append(all, conjuncts(e.Args)...)
		} else {
			all = append(all, e)
		}
	}
	return all
}

func (t *translator) existence(kind modifierKind, g *syntax.Group) modifier {
	m := modifier{kind: kind, pattern: t.group(g), reads: contentsOf(g).mentioned}
	if graph, ok := t.graph.variable(); ok {
		m.reads[graph] = true
	}
	return m
}

// withMarks returns the expression with a variable in place of each EXISTS and each fresh value, and what binds those.
func (t *translator) withMarks(e *syntax.Expr) (_ *syntax.Expr, marks []modifier) {
	if e == nil {
		return nil, nil
	}
	if e.Pattern != nil {
		mark := t.existence(marking, e.Pattern)
		mark.bind.Var = t.hiddenVariable("exists")
		return variableExpr(mark.bind.Var), []modifier{mark}
	}
	if isFresh(e) {
		return t.fresh(e)
	}
	args := lists.Map(e.Args, func(arg *syntax.Expr) *syntax.Expr {
		arg, more := t.withMarks(arg)
		marks = append(marks, more...)
		return arg
	})
	if slices.Equal(args, e.Args) {
		return e, nil
	}
	own := *e
	own.Args = args
	return &own, marks
}

// inGraph translates GRAPH. Its variable is not in scope inside it, so if that could show, another stands
// for the graph there, and the two are joined afterwards.
func (t *translator) inGraph(g syntax.Graph) node {
	defer func(outside activeGraph) { t.graph = outside }(t.graph)
	t.graph = activeGraph{name: &g.Name}
	isTriple := func(e syntax.Element) bool { _, ok := e.(syntax.Triple); return ok }
	inside := contentsOf(g.Group)
	switch {
	case !g.Name.IsVar() && !slices.ContainsFunc(g.Group.Elements, isTriple):
		return t.join([]node{t.graphNames(), t.group(g.Group)})
	case !g.Name.IsVar(), !inside.mentioned[g.Name.Text] && !inside.hasScopes:
		return t.group(g.Group)
	}
	hidden := logic.Var(t.hiddenVariable("graph"))
	t.graph = activeGraph{name: &hidden}
	written, actual := variableExpr(g.Name.Text), variableExpr(hidden.Text)
	agrees := call("||", call("!", call("BOUND", written)), call("SAMETERM", written, actual))
	return modify(t.group(g.Group), filterOf(agrees), bindingOf(syntax.Bind{Var: g.Name.Text, Expr: actual}))
}

func call(op syntax.Op, args ...*syntax.Expr) *syntax.Expr { return &syntax.Expr{Op: op, Args: args} }

func (t *translator) graphNames() node {
	return newBasic([]logic.Atom{atom(GraphName(), *t.graph.name)})
}

// inEachGraph joins the operands, and sees to it that each solution binds the variable of the active graph.
func (t *translator) inEachGraph(operands []node) node {
	if graph, ok := t.graph.variable(); ok && !newJoin(operands...).certain[graph] {
		operands = append(operands, t.graphNames())
	}
	return t.join(operands)
}
