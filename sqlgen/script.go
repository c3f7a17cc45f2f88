package sqlgen

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// scripts is what SQL that runs without us needs of an engine, beyond the steps of its plan.
type scripts interface {
	// begin returns what a script starts with.
	begin() string
	// settings suit a transaction to the work, and give it the site's own.
	settings(site deploy.Site) []sqltree.Node
	// optional returns what a script needs to read tables that may not exist as empty ones.
	optional(tables []*plan.Table) surroundings
	// refuseForeign stops a script if one of the results is there, and is not ours or not of that sort.
	refuseForeign(target string, results []string, of sort) []sqltree.Node
	// refuseOtherColumns stops a script if a result is there with other columns than it is to have.
	refuseOtherColumns(result *plan.Table) []sqltree.Node
	// prepare makes the place where results go.
	prepare(target string) []sqltree.Node
	view(w writer, v plan.View, options deploy.Options) []sqltree.Node
	// install puts views in the place of those that are there.
	install(in installation) []paragraph
	// portable respells a statement for a session whose settings it cannot choose.
	portable(statement string) string
}

// sort is what a result is in the database.
type sort string

const (
	tableSort sort = "table"
	viewSort  sort = "view"
)

func foreignMessage(target string, of sort) string {
	return "something in " + target + " has the name of a result, and is not a " + string(of) + " that rewrite-sql made"
}

func otherColumnsMessage(result *plan.Table) string {
	return "the result " + result.Name + " in " + result.Target + " has other columns than the rules now name: run materialize once, or drop it"
}

// paragraph is statements that a blank line sets apart from others.
type paragraph = sqltree.Sequence

// surroundings is what a script does before its transaction, first and last in it, and after it.
type surroundings struct{ before, first, last, after paragraph }

// Script returns a script for psql or sqlite3 that brings the result tables up to date, in one
// transaction. It stops, and changes nothing, at a table that is not ours.
func Script(d Dialect, script plan.Script, site deploy.Site) string {
	w, engine := writer{d}, d.scripts()
	var around surroundings
	if script.Optional != nil {
		around = engine.optional(script.Optional)
	}
	results := lists.Map(script.Publications, func(p plan.Publication) string { return p.Result.Name })
	body := []paragraph{engine.settings(site), engine.refuseForeign(script.Target, results, tableSort), around.first, engine.prepare(script.Target)}
	for _, p := range script.Publications {
		if plan.HasNamedColumns(p.Result) {
			body = append(body, engine.refuseOtherColumns(p.Table))
		}
	}
	for _, step := range script.Steps {
		body = append(body, d.step(w, step))
	}
	for _, p := range script.Publications {
		u := d.update(w, p)
		statements := slices.Concat(w.steps(p.Fill), one(u.ensure), u.delete, one(u.insert), w.steps(p.Afterwards))
		statements[0] = commented("Bring "+w.print(w.table(p.Table))+" up to date. Only the rows that differ are written.", statements[0])
		body = append(body, statements)
	}
	body = append(body, append(w.steps(script.Cleanup), around.last...))
	return document(w.print(around.before), w.transaction(body), w.print(around.after))
}

func (w writer) transaction(body []paragraph) string {
	paragraphs := lists.Map(body, func(p paragraph) string { return w.print(p) })
	return document(slices.Concat([]string{w.scripts().begin()}, paragraphs, []string{"COMMIT;"})...)
}

// document returns the texts that are not empty, with blank lines between them.
func document(texts ...string) string {
	texts = slices.DeleteFunc(lists.Map(texts, strings.TrimSpace), func(text string) bool { return text == "" })
	return strings.Join(texts, "\n\n") + "\n"
}
