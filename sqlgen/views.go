package sqlgen

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
)

// ViolationsView is the name of the view of violated constraints.
const ViolationsView = "violations"

// View is a result, and the statements that install or replace it.
type View struct {
	Result  Result
	Install []Statement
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
		views = append(views, View{r, g.dialect.view(t, query)})
		// Later views read this one, unless others of its stratum need the name for their recursion.
		if r.isDirect() && len(strata[highest(r)].Relations) == 1 {
			installed[r.Outputs[0].Relation], g.tables[r.Outputs[0].Relation] = true, t
		}
	}
	if !constrained {
		return views, nil
	}
	query, err := g.violationsQuery(installed)
	r := Result{Name: ViolationsView, Selection: Selection{Columns: violationColumns}}
	return append(views, View{r, g.dialect.view(g.resultTable(target, r), query)}), err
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

func (g *Generator) installation(target string, views []View) [][]Statement {
	results := make([]Result, len(views))
	var installs [][]Statement
	for i, v := range views {
		results[i], installs = v.Result, append(installs, v.Install)
	}
	return append([][]Statement{g.refuseForeign(target, results, "view"), g.dialect.prepare(target)}, installs...)
}

// Prepare returns the statements that make the place where a target's results go.
func Prepare(d Dialect, target string) []Statement { return d.prepare(target) }

// ViewScript returns a script for psql or sqlite3 that installs the views in one transaction.
func (g *Generator) ViewScript(target string, views []View) string {
	return document(slices.Concat([]string{g.dialect.begin()}, each(g.installation(target, views), terminated), []string{"COMMIT;"}))
}

// Migration returns the views as a goose migration.
func (g *Generator) Migration(target string, views []View) string {
	fenced := func(s Statement) string { return "-- +goose StatementBegin\n" + s.draft + ";\n-- +goose StatementEnd" }
	installation := g.installation(target, views)
	down := slices.Clone(installation[0])
	for _, v := range slices.Backward(views) {
		down = append(down, statement("DROP VIEW IF EXISTS ", g.dialect.resultName(target, v.Result.Name)))
	}
	return document(slices.Concat([]string{"-- +goose Up"}, each(slices.Concat(installation...), fenced), []string{"-- +goose Down"}, each(down, fenced)))
}
