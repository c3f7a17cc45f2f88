package main

import (
	"context"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

// sqlFlags say what to print.
type sqlFlags struct {
	queryFlags
	emit  string
	goose bool
}

func (a *app) sqlCommand() *cobra.Command {
	var f sqlFlags
	cmd := &cobra.Command{
		Use:   "sql RULES... --emit script|views|query",
		Short: "Print SQL that psql or sqlite3 runs with no help",
		Example: `  rewrite-sql sql rules.dlgp --db $URL --emit script | psql $URL
  rewrite-sql sql rules.dlgp --dialect postgres --emit views --goose > 00042_views.sql`,
		Args: a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error { return a.sql(ctx, paths, f) }),
	}
	f.add(cmd)
	addChoice(cmd, &f.emit, "emit", "what to print (default script)", "", "script", "views", "query")
	addChoice(cmd, (*string)(&a.options.Dialect), "dialect", "the SQL to write without --db (default sqlite)", "", "postgres", "sqlite")
	cmd.Flags().BoolVar(&f.goose, "goose", false, "print the views as a goose migration")
	a.addSecurityInvoker(cmd)
	return cmd
}

func (a *app) sql(ctx context.Context, paths []string, f sqlFlags) error {
	switch {
	case f.emit != "":
	case f.isGiven():
		f.emit = "query"
	case f.goose:
		f.emit = "views"
	}
	switch {
	case f.goose && (f.emit != "views" || f.isGiven()):
		return usage("--goose goes with --emit views")
	case f.isGiven() && f.emit != "query":
		return usage("a query goes with --emit query")
	case a.options.SecurityInvoker && f.emit != "views":
		return usage("--security-invoker goes with --emit views")
	}
	withReasoner := a.withReasoner
	if a.db == "" {
		withReasoner = a.withOfflineReasoner
		a.log.print(levelNote, "without --db, each predicate is taken to read the table of its name, with every column as text")
	}
	return withReasoner(ctx, paths, func(r *rewritesql.Reasoner) error {
		sql, err := f.write(ctx, r)
		if err == nil {
			_, err = a.out.WriteString(sql)
		}
		return err
	})
}

func (f sqlFlags) write(ctx context.Context, r *rewritesql.Reasoner) (string, error) {
	switch {
	case f.goose:
		return r.ViewsMigration(ctx)
	case f.emit == "views":
		return r.ViewsSQL(ctx)
	case f.emit == "query":
		return r.QuerySQL(ctx, f.query())
	}
	return r.Script(ctx)
}
