package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/results"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// maxViews keeps the installation within PostgreSQL's lock slots, and its time within reason.
const maxViews = 1000

func (e *Engine) views(ctx context.Context) ([]sqlgen.View, deploy.Site, error) {
	goals, err := e.wanted(e.derived())
	if err != nil {
		return nil, deploy.Site{}, err
	}
	if len(goals) > maxViews {
		return nil, deploy.Site{}, fmt.Errorf("the rules derive %d predicates, and at most %d get views: name those you want with --only, or use materialize", len(goals), maxViews)
	}
	program, _, err := e.standalone(ctx, task{use: forViews, goals: goals})
	if err != nil {
		return nil, deploy.Site{}, err
	}
	p, err := e.planStandalone(program, forViews)
	if err != nil {
		return nil, deploy.Site{}, err
	}
	site, err := e.db.Site(ctx, e.options.Target, private.Token{})
	if err != nil {
		return nil, deploy.Site{}, err
	}
	wanted := results.Separate(goals, e.resultNames(), e.binding, p.planner.Program.Outputs)
	planned, err := p.planner.Views(e.options.Target, wanted, plan.ViewOptions{
		Violations: slices.ContainsFunc(e.written, isConstraint) || slices.ContainsFunc(program.Outputs, isViolation),
		// A reader with their own rights would have to be granted each view that another reads.
		SelfContained: e.options.SecurityInvoker,
	})
	if err != nil {
		return nil, deploy.Site{}, err
	}
	views := sqlgen.Views(e.dialect, planned, deploy.Options{SecurityInvoker: e.options.SecurityInvoker})
	if err := e.refuseUnreadableViews(views); err != nil {
		return nil, deploy.Site{}, err
	}
	return views, site, e.noteRowSecurity(ctx, program, site, views)
}

// refuseUnreadableViews keeps a SQLite file readable by all its users, whatever expressions call and however deeply they nest.
func (e *Engine) refuseUnreadableViews(views []sqlgen.View) error {
	if e.dialect != sqlgen.SQLite() {
		return nil
	}
	isDeep := func(s sqlgen.Statement) bool { return sqltree.ParserDepth(s.SQL) > sqltree.OldSQLiteDepth }
	for _, v := range views {
		for _, s := range v.Install {
			if warning, isLacked := e.lackedFunction(s.SQL); isLacked {
				return fmt.Errorf("the view %s %s: use materialize", v.Result.Name, warning)
			}
		}
		if slices.ContainsFunc(v.Install, isDeep) {
			return fmt.Errorf("the view %s would nest too deeply for SQLite before 3.46, which then cannot open the file: "+
				"use materialize, or compute any long expression in steps, each with a variable of its own", v.Result.Name)
		}
	}
	return nil
}

// noteRowSecurity says where readers of the views would see rows that row security hides from them.
func (e *Engine) noteRowSecurity(ctx context.Context, program *datalog.Program, site deploy.Site, views []sqlgen.View) error {
	if e.options.SecurityInvoker && e.dialect == sqlgen.SQLite() {
		e.options.note("SQLite has no roles, so --security-invoker changes nothing")
	}
	var sources []*catalog.Table
	var files []catalog.File
	for _, t := range tablesOf(program) {
		if _, isFile := e.binding.File(t); !isFile {
			sources = append(sources, t)
			files = append(files, e.binding.Files(t)...)
		}
	}
	protected, err := e.db.RowSecurity(ctx, sources, files)
	if err != nil {
		return err
	}
	var names []string
	for _, v := range views {
		names = append(names, v.Result.Name)
	}
	for _, warning := range deploy.Bypasses(protected, e.options.SecurityInvoker || site.AreInvokers(names)) {
		e.options.note(warning)
	}
	return nil
}

// InstallViews installs the views in one transaction, and returns their names.
func (e *Engine) InstallViews(ctx context.Context) ([]string, error) {
	if e.db == nil {
		return nil, errNoDatabase
	}
	views, _, err := e.views(ctx)
	if err != nil {
		return nil, err
	}
	session, err := e.db.Session(ctx)
	if err != nil {
		return nil, err
	}
	defer session.Close()
	dropOthers := e.options.Only == nil
	dropped, err := session.InstallViews(ctx, e.options.Target, views, dropOthers)
	if err != nil {
		return nil, err
	}
	for _, name := range dropped {
		e.options.note("dropped " + name + ", which the rules no longer derive")
	}
	var names []string
	for _, v := range views {
		names = append(names, sqlgen.ResultName(e.dialect, e.options.Target, v.Result.Name))
	}
	slices.Sort(names)
	return names, nil
}

// DropViews drops the views that InstallViews made for a target, and nothing else. It returns their names.
func (db *DB) DropViews(ctx context.Context, target string) ([]string, error) {
	session, err := db.adapter.Session(ctx)
	if err != nil {
		return nil, err
	}
	defer session.Close()
	const dropOthers = true
	return session.InstallViews(ctx, target, nil, dropOthers)
}

// ViewsSQL returns a script for psql or sqlite3 that installs the views.
func (e *Engine) ViewsSQL(ctx context.Context) (string, error) {
	views, site, err := e.views(ctx)
	if err != nil {
		return "", err
	}
	return sqlgen.ViewScript(e.dialect, e.options.Target, views, site, deploy.Options{SecurityInvoker: e.options.SecurityInvoker}), nil
}

// gooseAnnotation finds what goose does, even within a string.
var gooseAnnotation = lazy.NewRegexp(`(?m)^\s*--.*\+goose.*`)

// ViewsMigration returns the views as a goose migration. Up replaces our earlier views, as
// InstallViews does, and Down drops the views.
func (e *Engine) ViewsMigration(ctx context.Context) (string, error) {
	views, site, err := e.views(ctx)
	if err != nil {
		return "", err
	}
	for _, v := range views {
		for _, statement := range v.Install {
			if line := gooseAnnotation.FindString(statement.SQL); line != "" {
				return "", fmt.Errorf("goose would take a line in the SQL of %s for an annotation: %s", v.Result.Name, strings.TrimSpace(line))
			}
		}
	}
	options := deploy.Options{SecurityInvoker: e.options.SecurityInvoker, DropOthers: e.options.Only == nil}
	return sqlgen.Migration(e.dialect, e.options.Target, views, site, options), nil
}
