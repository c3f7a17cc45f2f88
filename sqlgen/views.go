package sqlgen

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// View is a result, and the statements that install or replace it.
type View struct {
	Result  plan.Result
	Install []Statement

	options deploy.Options
}

// Views returns the SQL of views.
func Views(d Dialect, views []plan.View, options deploy.Options) []View {
	w := writer{d}
	return lists.Map(views, func(v plan.View) View {
		return View{Result: v.Result, Install: w.statements(d.scripts().view(w, v, options)...), options: options}
	})
}

func (v View) install() paragraph {
	return lists.Map(v.Install, func(s Statement) sqltree.Node { return sqltree.Verbatim(s.SQL) })
}

// installation is views on their way into a database.
type installation struct {
	target  string
	views   []View
	site    deploy.Site
	options deploy.Options
}

func (in installation) names() []string {
	return lists.Map(in.views, func(v View) string { return v.Result.Name })
}

// statements returns those of a script or migration.
func (in installation) statements(engine scripts) []paragraph {
	refusal := engine.refuseForeign(in.target, in.names(), viewSort)
	return append([]paragraph{refusal, engine.prepare(in.target)}, engine.install(in)...)
}

// ReplaceViews returns the statements that put views in the place of a target's old ones in
// PostgreSQL. They are those of a script, for a session that has the right settings already.
func ReplaceViews(target string, views []View, options deploy.Options) []Statement {
	options.SecurityInvoker = slices.ContainsFunc(views, func(v View) bool { return v.options.SecurityInvoker })
	in := installation{target: target, views: views, options: options}
	return writer{Postgres()}.statements(slices.Concat(postgresScripts{}.install(in)...)...)
}

// ViewScript returns a script for psql or sqlite3 that installs the views in one transaction.
func ViewScript(d Dialect, target string, views []View, site deploy.Site, options deploy.Options) string {
	return writer{d}.transaction(installation{target, views, site, options}.statements(d.scripts()))
}

// Migration returns the views as a goose migration. Its Down drops them.
func Migration(d Dialect, target string, views []View, site deploy.Site, options deploy.Options) string {
	w, engine, in := writer{d}, d.scripts(), installation{target, views, site, options}
	fenced := func(statement sqltree.Node) string {
		return "-- +goose StatementBegin\n" + engine.portable(w.print(statement)) + ";\n-- +goose StatementEnd"
	}
	up := slices.Concat(in.statements(engine)...)
	down := engine.refuseForeign(target, in.names(), viewSort)
	for _, v := range slices.Backward(views) {
		down = append(down, sql("DROP VIEW IF EXISTS {0}", d.table(resultTable(target, v.Result.Name))))
	}
	return document(slices.Concat([]string{"-- +goose Up"}, lists.Map(up, fenced), []string{"-- +goose Down"}, lists.Map(down, fenced))...)
}
