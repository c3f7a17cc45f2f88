package main

import (
	"context"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func (a *app) explainCommand() *cobra.Command {
	var asked queryFlags
	cmd := &cobra.Command{
		Use:   "explain RULES... [--query TEXT]",
		Short: "Show the Datalog after each pass, and the plan, for a query or else for materialize",
		Example: `  rewrite-sql explain rules.dlgp --db company.db
  rewrite-sql explain rules.dlgp --db company.db --query '?(X) :- worksFor(X, sales).'`,
		Args: a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			var query *rewritesql.Query
			if asked.isGiven() {
				query = new(asked.query())
			}
			withReasoner := a.withReasoner
			if a.db == "" && a.options.Data == nil {
				withReasoner = a.withOfflineReasoner
				a.log.print(levelNote, "without --db or --data, each predicate is taken to read the table of its name, and sizes are guessed")
			}
			return withReasoner(ctx, paths, func(r *rewritesql.Reasoner) error {
				text, err := r.Explain(ctx, query)
				if err == nil {
					_, err = a.out.WriteString(text)
				}
				return err
			})
		}),
	}
	asked.add(cmd)
	addChoice(cmd, (*string)(&a.options.Dialect), "dialect", "the engine to plan for without --db (default sqlite)", "", "postgres", "sqlite")
	return cmd
}
