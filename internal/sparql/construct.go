package sparql

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// tripleColumns names the columns of a graph.
func tripleColumns() []string { return []string{"subject", "predicate", "object"} }

const describing = "describing"

// Describes reports whether a variable stands for the properties of a resource of DESCRIBE.
func Describes(t logic.Term) bool {
	return t.IsVar() && strings.HasPrefix(t.Text, blankPrefix+describing+" ")
}

// describe translates DESCRIBE into solutions and a template that give each triple with one of the
// resources as its subject.
func (t *translator) describe(q *syntax.Query) (*selection, []syntax.Triple) {
	branches := []node{newTable(syntax.Values{})}
	var template []syntax.Triple
	for _, resource := range q.Described {
		property, value := logic.Var(t.hiddenVariable(describing)), logic.Var(t.hiddenVariable("value"))
		var branch node = newBasic([]logic.Atom{t.graph.atom(resource, property, value)})
		if resource.IsVar() {
			branch = newJoin(modify(t.selection(&q.Selection), filterOf(call("BOUND", variableExpr(resource.Text)))), branch)
		}
		branches = append(branches, branch)
		template = append(template, syntax.Triple{Subject: resource, Predicate: property, Object: value})
	}
	all := newUnion(branches...)
	return &selection{outline: all.outline, inner: all, variables: all.possible.sorted(), limit: syntax.NoLimit}, template
}

func makesBlanks(template []syntax.Triple) bool {
	return slices.ContainsFunc(template, func(t syntax.Triple) bool { return t.Subject.Kind == logic.Blank || t.Object.Kind == logic.Blank })
}

// construct returns the triples that a template gives for the solutions, repeats included. It leaves out those
// that lack a term, or that RDF does not allow. Plain text is an IRI where nothing else will do.
func (c *compiler) construct(r relation, template []syntax.Triple) relation {
	if len(template) == 0 {
		return relation{}.where(sql.False)
	}
	var rowNumber string
	if makesBlanks(template) {
		r, rowNumber = c.numbered(r)
	}
	var blanks []logic.Term
	termOf := func(t logic.Term) term {
		switch t.Kind {
		case logic.Variable:
			return r.vars.get(t.Text)
		case logic.Blank:
			if !slices.Contains(blanks, t) {
				blanks = append(blanks, t)
			}
			label := sql.Text(fmt.Sprintf("constructed-%d-", slices.Index(blanks, t)+1))
			return typed(sql.Infix("||", label, r.vars[rowNumber].text), termtype.Blank).alwaysBound()
		}
		return constant(t)
	}
	resource := func(t logic.Term, allowed class) term {
		v := termOf(t)
		return first(option{v.is(isPlain), typed(v.text, termtype.IRI)}, option{sql.True, v.only(allowed)})
	}
	return c.union(lists.Map(template, func(t syntax.Triple) relation {
		terms := []term{resource(t.Subject, either(isIRI, isBlank)), resource(t.Predicate, isIRI), termOf(t.Object)}
		triple := relation{input: r.input, scans: r.scans, vars: bindings{}}
		for i, column := range tripleColumns() {
			triple.vars[column] = terms[i].alwaysBound()
		}
		return triple.where(sql.And(lists.Map(terms, term.bound)...))
	}))
}
