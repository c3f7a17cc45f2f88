package main

import (
	"context"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func (a *app) queryCommand() *cobra.Command {
	var asked queryFlags
	var format string
	var safe bool
	cmd := &cobra.Command{
		Use:   "query RULES... --query TEXT",
		Short: "Print the certain answers to a query",
		Example: `  rewrite-sql query rules.dlgp --db company.db --query '?(X) :- worksFor(X, D).'
  rewrite-sql query rules.dlgp --db company.db --query '?(D) :- worksFor(Who, D).' --bind Who=ann
  rewrite-sql query rules.dlgp --db company.db --sql 'SELECT count(*) FROM employee'`,
		Args: a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			return a.withReasoner(ctx, paths, func(r *rewritesql.Reasoner) error {
				answers, err := r.Query(ctx, asked.query())
				if err != nil {
					return err
				}
				defer answers.Close()
				if standard, ok := standardFormats[format]; ok {
					return a.printResults(r, answers, standard)
				}
				return a.printAnswers(answers, format, safe)
			})
		}),
	}
	asked.add(cmd)
	addChoice(cmd, &format, "format", "the form of the answers", "table", "csv", "json", "sparql-json", "sparql-xml", "tsv", "turtle", "ntriples", "rdfxml")
	cmd.Flags().BoolVar(&safe, "spreadsheet-safe", false, "in CSV, put ' before a value that a spreadsheet would run as a formula")
	return cmd
}
