package rewritesql

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/evaluate"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/results"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// derived lists the predicates that get a table or view. One that only a skipped axiom derives is
// among them, so that its missing rows are reported.
func (r *Reasoner) derived() []logic.Predicate { return r.derivedWith(r.theory.Gaps) }

// derivedWith lists the predicates in the head of a rule, those that an RDF mapping or a template
// feeds, and those that the gaps affect.
func (r *Reasoner) derivedWith(gaps []logic.Gap) []logic.Predicate {
	inHead := map[logic.Predicate]bool{}
	for _, gap := range gaps {
		for _, p := range gap.Affects {
			inHead[p] = true
		}
	}
	for _, rule := range r.rules.read.Theory.Rules {
		for _, a := range slices.Concat(rule.Head...) {
			inHead[a.Predicate] = inHead[a.Predicate] || len(rule.Body) > 0 || len(rule.Head) > 1
		}
	}
	return slices.DeleteFunc(slices.Clone(r.binding.Predicates), func(p logic.Predicate) bool { return !inHead[p] && !r.binding.Mapped[p] })
}

// resultNames names every predicate. The derived ones are named among themselves, so that another
// source, or a skipped axiom, does not rename a result.
func (r *Reasoner) resultNames() map[logic.Predicate]string {
	names := results.Names(r.binding.Predicates)
	derived, taken := results.Names(r.derivedWith(nil)), map[string]bool{}
	for _, name := range derived {
		taken[name] = true
	}
	for p, name := range names {
		if own, ok := derived[p]; ok {
			names[p] = own
		} else if taken[name] {
			names[p] = name[:min(len(name), 56)] + "_source"
		}
	}
	return names
}

// maxViews keeps the installation within PostgreSQL's lock slots, and its time within reason.
const maxViews = 1000

func (r *Reasoner) views(ctx context.Context) ([]sqlgen.View, deploy.Site, error) {
	goals, err := r.wanted(r.derived())
	if err != nil {
		return nil, deploy.Site{}, err
	}
	if len(goals) > maxViews {
		return nil, deploy.Site{}, fmt.Errorf("the rules derive %d predicates, and at most %d get views: name those you want with --only, or use materialize", len(goals), maxViews)
	}
	program, _, err := r.standalone(ctx, task{goals: goals}, datalog.Goal{}, false)
	if err != nil {
		return nil, deploy.Site{}, err
	}
	p, err := r.singleStatements(program)
	if err != nil {
		return nil, deploy.Site{}, err
	}
	site, err := r.db.Site(ctx, r.options.target())
	if err != nil {
		return nil, deploy.Site{}, err
	}
	wanted := results.Separate(goals, r.resultNames(), r.binding, p.Program.Outputs)
	planned, err := p.Views(r.options.target(), wanted, plan.ViewOptions{
		Violations: slices.ContainsFunc(r.written, isConstraint),
		// A reader with their own rights would have to be granted each view that another reads.
		SelfContained: r.options.SecurityInvoker,
	})
	if err != nil {
		return nil, deploy.Site{}, err
	}
	views := sqlgen.Views(r.dialect, planned, deploy.Options{SecurityInvoker: r.options.SecurityInvoker})
	return views, site, r.noteRowSecurity(ctx, program, site, views)
}

// noteRowSecurity says where readers of the views would see rows that row security hides from them.
func (r *Reasoner) noteRowSecurity(ctx context.Context, program *datalog.Program, site deploy.Site, views []sqlgen.View) error {
	if r.options.SecurityInvoker && r.dialect == sqlgen.SQLite() {
		r.options.note("SQLite has no roles, so --security-invoker changes nothing")
	}
	var sources []*catalog.Table
	var files []dbadapter.File
	for _, t := range evaluate.TablesOf(program) {
		if isFile := r.binding.Files(t) != nil && !strings.HasPrefix(t.SQL, "("); !isFile {
			sources, files = append(sources, t), append(files, r.binding.Files(t)...)
		}
	}
	protected, err := r.db.RowSecurity(ctx, sources, files)
	if err != nil {
		return err
	}
	var names []string
	for _, v := range views {
		names = append(names, v.Result.Name)
	}
	for _, warning := range deploy.Bypasses(protected, r.options.SecurityInvoker || site.AreInvokers(names)) {
		r.options.note(warning)
	}
	return nil
}

// InstallViews installs a live view for each derived predicate, and one named violations if there are
// constraints, in one transaction. It replaces our earlier views, keeps what users granted or built on
// them, and returns the views' names. Note is told if they would bypass row security.
func (r *Reasoner) InstallViews(ctx context.Context) ([]string, error) {
	if r.db == nil {
		return nil, errNoDatabase
	}
	views, _, err := r.views(ctx)
	if err != nil {
		return nil, err
	}
	session, err := r.db.Session(ctx)
	if err != nil {
		return nil, err
	}
	defer session.Close()
	dropped, err := session.InstallViews(ctx, r.options.target(), views, r.options.Only == nil)
	if err != nil {
		return nil, err
	}
	for _, name := range dropped {
		r.options.note("dropped " + name + ", which the rules no longer derive")
	}
	var names []string
	for _, v := range views {
		names = append(names, sqlgen.ResultName(r.dialect, r.options.target(), v.Result.Name))
	}
	slices.Sort(names)
	return names, nil
}

// DropViews drops the views that InstallViews made for a target, and nothing else. It returns their names.
func (db *DB) DropViews(ctx context.Context, into string) ([]string, error) {
	if err := (Options{Into: into}).Validate(); err != nil {
		return nil, err
	}
	session, err := db.adapter.Session(ctx)
	if err != nil {
		return nil, err
	}
	defer session.Close()
	return session.InstallViews(ctx, targetOf(into), nil, true)
}

// ViewsSQL returns a script for psql or sqlite3 that installs the views.
func (r *Reasoner) ViewsSQL(ctx context.Context) (string, error) {
	views, site, err := r.views(ctx)
	if err != nil {
		return "", err
	}
	return sqlgen.ViewScript(r.dialect, r.options.target(), views, site, deploy.Options{SecurityInvoker: r.options.SecurityInvoker}), nil
}

// gooseAnnotation finds what goose does, even within a string.
var gooseAnnotation = regexp.MustCompile(`(?m)^\s*--.*\+goose.*`)

// ViewsMigration returns the views as a goose migration. Up replaces our earlier views, as
// InstallViews does, and Down drops the views.
func (r *Reasoner) ViewsMigration(ctx context.Context) (string, error) {
	views, site, err := r.views(ctx)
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
	options := deploy.Options{SecurityInvoker: r.options.SecurityInvoker, DropOthers: r.options.Only == nil}
	return sqlgen.Migration(r.dialect, r.options.target(), views, site, options), nil
}
