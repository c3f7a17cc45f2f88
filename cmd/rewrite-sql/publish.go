package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func (a *app) sqlCommand() *cobra.Command {
	var asked queryFlags
	var emit string
	var goose bool
	cmd := &cobra.Command{
		Use:   "sql RULES... --emit script|views|query",
		Short: "Print SQL that psql or sqlite3 runs with no help",
		Example: `  rewrite-sql sql rules.dlgp --db $URL --emit script | psql $URL
  rewrite-sql sql rules.dlgp --dialect postgres --emit views --goose > 00042_views.sql`,
		Args: a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			switch hasQuery := asked.isGiven(); {
			case goose && (emit == "" || emit == "views") && !hasQuery:
				emit = "goose"
			case goose:
				return usage("--goose goes with --emit views")
			case hasQuery && emit != "" && emit != "query":
				return usage("a query goes with --emit query")
			case hasQuery:
				emit = "query"
			}
			if a.options.SecurityInvoker && emit != "views" && emit != "goose" {
				return usage("--security-invoker goes with --emit views")
			}
			if a.db == "" {
				a.log.print("note", "without --db, each predicate is taken to read the table of its name, with every column as text")
			}
			return a.withReasoner(ctx, paths, a.db == "", func(r *rewritesql.Reasoner) error {
				write := map[string]func(context.Context) (string, error){
					"": r.Script, "script": r.Script, "views": r.ViewsSQL, "goose": r.ViewsMigration,
					"query": func(ctx context.Context) (string, error) { return r.QuerySQL(ctx, asked.query()) },
				}[emit]
				sql, err := write(ctx)
				if err == nil {
					_, err = a.out.WriteString(sql)
				}
				return err
			})
		}),
	}
	asked.add(cmd)
	addChoice(cmd, false, &emit, "emit", "what to print (default script)", "", "script", "views", "query")
	addChoice(cmd, false, (*string)(&a.options.Dialect), "dialect", "the SQL to write without --db (default sqlite)", "", "postgres", "sqlite")
	cmd.Flags().BoolVar(&goose, "goose", false, "print the views as a goose migration")
	a.addSecurityInvoker(cmd)
	return cmd
}

func (a *app) addSecurityInvoker(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.options.SecurityInvoker, "security-invoker", false,
		"give the views' readers their own rights and row security (PostgreSQL 15 or later)")
}

func (a *app) viewsCommand() *cobra.Command {
	var drop bool
	cmd := &cobra.Command{
		Use:     "views RULES...",
		Short:   "Install a live view for each derived predicate",
		Example: "  rewrite-sql views rules.dlgp --db $URL\n  rewrite-sql views --drop --db $URL",
		RunE: a.action(func(ctx context.Context, paths []string) error {
			list := func(names []string, err error) error {
				for _, name := range names {
					fmt.Fprintln(a.out, name)
				}
				return err
			}
			switch {
			case drop && a.options.Only != nil:
				return usage("--drop removes all of a target's views, and takes no --only")
			case drop:
				return a.withDB(ctx, func(db *rewritesql.DB) error { return list(db.DropViews(ctx, a.options.Into)) })
			}
			if err := a.needsRules(nil, paths); err != nil {
				return err
			}
			a.noteIfInMemory()
			return a.withReasoner(ctx, paths, false, func(r *rewritesql.Reasoner) error { return list(r.InstallViews(ctx)) })
		}),
	}
	cmd.Flags().BoolVar(&drop, "drop", false, "remove the views instead")
	a.addSecurityInvoker(cmd)
	return cmd
}

func (a *app) loadCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "load FILE|DIR...",
		Short:   "Load CSV files into new tables named after them, all or none",
		Example: "  rewrite-sql load tables/ --db company.db",
		Args:    needsFiles("CSV file or folder"),
		RunE: a.action(func(ctx context.Context, paths []string) error {
			if a.wait {
				return usage("load takes no --wait")
			}
			a.noteIfInMemory()
			options := a.options.CSV
			options.Encoding = a.options.Encoding
			loaded, err := rewritesql.Load(ctx, a.db, options, paths...)
			if err != nil {
				return err
			}
			var rows [][]string
			for _, table := range loaded {
				for _, note := range table.Notes {
					a.log.print("note", note)
				}
				var columns []string
				for _, c := range table.Columns {
					columns = append(columns, c.Name+" "+c.Kind)
				}
				rows = append(rows, []string{table.Table, strconv.FormatInt(table.Rows, 10), strings.Join(columns, ", ")})
			}
			return a.printTable([]string{"table", "rows", "columns"}, slices.Values(rows))
		}),
	}
}
