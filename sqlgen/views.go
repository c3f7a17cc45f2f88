package sqlgen

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/deploy"
)

// ViolationsView is the name of the view of violated constraints.
const ViolationsView = "violations"

// View is a result, and the statements that install or replace it.
type View struct {
	Result  Result
	Install []Statement

	options deploy.Options
}

// Views returns a view for each result, each after those that it reads. If the theory has
// constraints, the last view lists their violations.
func (g *Generator) Views(target string, results []Result, constrained bool) ([]View, error) {
	level := map[*datalog.Relation]int{}
	strata := g.statementStrata()
	for i, s := range strata {
		for _, r := range s.Relations {
			level[r] = i
		}
	}
	highest := func(r Result) int {
		if !r.isDirect() {
			return len(strata)
		}
		return level[r.Outputs[0].Relation]
	}

	var views []View
	installed := map[*datalog.Relation]bool{}
	for _, r := range slices.SortedStableFunc(slices.Values(results), func(a, b Result) int { return highest(a) - highest(b) }) {
		query, reads := g.query(r.Selection)
		query, err := g.with(query, reads, installed)
		if err != nil {
			return nil, err
		}
		t := g.resultTable(target, r)
		views = append(views, g.view(r, t, query))
		// Later views read this one, unless others of its stratum need the name for their recursion.
		// A reader with their own rights would then need to be granted both.
		if r.isDirect() && len(strata[highest(r)].Relations) == 1 && !g.viewOptions.SecurityInvoker {
			installed[r.Outputs[0].Relation], g.tables[r.Outputs[0].Relation] = true, t
		}
	}
	if !constrained {
		return views, nil
	}
	query, err := g.violationsQuery(installed)
	r := Result{Name: ViolationsView, Selection: Selection{Columns: violationColumns}}
	return append(views, g.view(r, g.resultTable(target, r), query)), err
}

func (g *Generator) view(r Result, t table, query string) View {
	return View{Result: r, Install: g.dialect.view(t, query, g.viewOptions), options: g.viewOptions}
}

var violationColumns = []string{"rule", "witness"}

// Violations returns a query for the violated constraints, each with the values that show it.
func (g *Generator) Violations() (string, error) {
	query, err := g.violationsQuery(nil)
	return finish(query), err
}

func (g *Generator) violationsQuery(elsewhere map[*datalog.Relation]bool) (string, error) {
	var branches []branch
	var reads []*datalog.Relation
	for _, p := range parts(g.violations()) {
		rule := g.dialect.Quote(Cite(p[0].Violation))
		if len(p) > 1 {
			rule = "CASE t.c1" + strings.Join(each(p, func(o datalog.Output) string {
				return "\n  WHEN " + strconv.Itoa(o.Tag) + " THEN " + g.dialect.Quote(Cite(o.Violation))
			}), "") + " END"
		}
		witness := strings.Join(each(g.terms(p[0]), g.dialect.text), " || ', ' || ")
		if witness == "" {
			witness = "''"
		}
		branches, reads = append(branches, branch{columns: []string{rule, witness}, rest: g.from(p)}), append(reads, p[0].Relation)
	}
	if branches == nil {
		branches, _ = g.selected(Selection{Columns: violationColumns})
	}
	return g.with(union(branches, violationColumns), reads, elsewhere)
}

// installation is views on their way into a database.
type installation struct {
	target  string
	views   []View
	site    deploy.Site
	options deploy.Options
}

func (in installation) names() []string {
	return each(in.views, func(v View) string { return v.Result.Name })
}

// installation returns the statements of a script or migration.
func (g *Generator) installation(target string, views []View) [][]Statement {
	in := installation{target: target, views: views, site: g.site, options: g.viewOptions}
	refusal := refuseForeign(g.dialect, target, in.names(), "view", g.names)
	return append([][]Statement{refusal, g.dialect.prepare(target)}, g.dialect.install(in, g.names)...)
}

// ReplaceViews returns the statements that put views in the place of a target's old ones in
// PostgreSQL. They are those of a script, for a session that has the right settings already.
func ReplaceViews(target string, views []View, options deploy.Options) []Statement {
	options.SecurityInvoker = slices.ContainsFunc(views, func(v View) bool { return v.options.SecurityInvoker })
	in := installation{target: target, views: views, options: options}
	return slices.Concat(postgres{}.install(in, namer{})...)
}

// Prepare returns the statements that make the place where a target's results go.
func Prepare(d Dialect, target string) []Statement { return d.prepare(target) }

// ViewScript returns a script for psql or sqlite3 that installs the views in one transaction.
func (g *Generator) ViewScript(target string, views []View) string {
	paragraphs := each(g.installation(target, views), terminated)
	return document(slices.Concat([]string{g.dialect.begin()}, paragraphs, []string{"COMMIT;"}))
}

// Migration returns the views as a goose migration. Its Down drops them.
func (g *Generator) Migration(target string, views []View) string {
	fenced := func(s Statement) string {
		return "-- +goose StatementBegin\n" + g.dialect.portable(s).draft + ";\n-- +goose StatementEnd"
	}
	up := slices.Concat(g.installation(target, views)...)
	down := refuseForeign(g.dialect, target, installation{views: views}.names(), "view", g.names)
	for _, v := range slices.Backward(views) {
		down = append(down, statement("DROP VIEW IF EXISTS ", g.dialect.resultName(target, v.Result.Name)))
	}
	return document(slices.Concat([]string{"-- +goose Up"}, each(up, fenced), []string{"-- +goose Down"}, each(down, fenced)))
}
