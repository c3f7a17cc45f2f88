package sqlgen

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// terminated writes statements one after the other, ready to be indented.
func terminated(statements []Statement) string {
	return strings.Join(each(statements, func(s Statement) string { return s.draft + ";" }), "\n")
}

// surroundings is what a script does before its transaction, first and last in it, and after it.
type surroundings struct{ before, first, last, after []Statement }

// Script returns a script for psql or sqlite3 that brings the result tables up to date, in one
// transaction. It stops, and changes nothing, at a violated constraint or a table that is not ours.
func (g *Generator) Script(plan Plan) (string, error) {
	var around surroundings
	var optional []*datalog.Table
	for _, r := range g.program.Relations() {
		if r.Table != nil && r.Table.Optional && !slices.Contains(optional, r.Table) {
			optional = append(optional, r.Table)
		}
	}
	if optional != nil {
		around = g.dialect.optional(g, optional)
	}
	all, publications, err := g.Materialize(plan)
	if err != nil {
		return "", err
	}
	checks, err := g.refuseViolations()
	paragraphs := []string{
		terminated(around.before), g.dialect.begin() + terminated(append(g.dialect.settings(), g.dialect.pinned(g.site)...)),
		terminated(refuseForeign(g.dialect, plan.Target, each(plan.Results, func(r Result) string { return r.Name }), "table", g.names)), terminated(around.first),
	}
	for _, step := range all {
		if step.Loop != nil {
			paragraphs = append(paragraphs, g.dialect.repeat(step.Loop, g.names))
		} else {
			paragraphs = append(paragraphs, step.draft+";")
		}
	}
	paragraphs = append(paragraphs, terminated(checks))
	for _, p := range publications {
		update := slices.Concat(p.Fill, p.Ensure, []Statement{p.Delete, p.Insert}, g.dialect.analyze(g.resultTable(plan.Target, p.Result)))
		paragraphs = append(paragraphs, terminated(update))
	}
	return document(append(paragraphs, terminated(append(g.Cleanup(), around.last...)), "COMMIT;", terminated(around.after))), err
}

func document(paragraphs []string) string {
	paragraphs = slices.DeleteFunc(each(paragraphs, strings.TrimSpace), func(p string) bool { return p == "" })
	return finish(strings.Join(paragraphs, "\n\n")) + "\n"
}

func refuseForeign(d Dialect, target string, results []string, sort string, names namer) []Statement {
	if len(results) == 0 {
		return nil
	}
	return d.refuse(d.foreign(target, results, sort),
		"something in "+target+" has the name of a result, and is not a "+sort+" that rewrite-sql made", names)
}

// Cite returns a constraint as messages name it: its place, label and text.
func Cite(constraint *logic.Rule) string { return wording.Cite(constraint) }

func (g *Generator) violations() []datalog.Output {
	return slices.DeleteFunc(slices.Clone(g.program.Outputs), func(o datalog.Output) bool { return o.Violation == nil })
}

// refuseViolations names the violated constraint, unless there are so many that they are best
// checked together.
func (g *Generator) refuseViolations() ([]Statement, error) {
	const few = 50
	groups := parts(g.violations())
	if len(g.violations()) <= few {
		groups = slices.Collect(slices.Chunk(part(g.violations()), 1))
	}
	var statements []Statement
	for _, p := range groups {
		message := "the data violates " + Cite(p[0].Violation)
		if len(p) > 1 {
			message = "the data violates a constraint: rewrite-sql check says which"
		}
		query, err := g.with("SELECT 1"+g.from(p)+" LIMIT 1", []*datalog.Relation{p[0].Relation}, nil)
		if err != nil {
			return nil, err
		}
		statements = append(statements, g.dialect.refuse(query, message, g.names)...)
	}
	return statements, nil
}
