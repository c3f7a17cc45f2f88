package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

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
			return a.withReasoner(ctx, paths, func(r *rewritesql.Reasoner) error { return list(r.InstallViews(ctx)) })
		}),
	}
	cmd.Flags().BoolVar(&drop, "drop", false, "remove the views instead")
	a.addSecurityInvoker(cmd)
	return cmd
}

func (a *app) addSecurityInvoker(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.options.SecurityInvoker, "security-invoker", false,
		"give the views' readers their own rights and row security (PostgreSQL 15 or later)")
}
