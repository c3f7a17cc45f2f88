package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func (a *app) dropCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "drop",
		Short:   "Remove all that rewrite-sql made for a target, its triggers too",
		Example: "  rewrite-sql drop --db $URL --into entailed",
		Args:    cobra.NoArgs,
		RunE: a.action(func(ctx context.Context, _ []string) error {
			switch {
			case a.db == "":
				return usage("drop needs --db")
			case a.options.Only != nil:
				return usage("drop removes all of a target, and takes no --only")
			}
			return a.withDB(ctx, func(db *rewritesql.DB) error {
				names, err := db.Drop(ctx, a.options.Into)
				for _, name := range names {
					fmt.Fprintln(a.out, "dropped", name)
				}
				if err == nil && len(names) == 0 {
					a.log.print(levelNote, "no table or view was made for the target "+a.options.Into+"; --into names another")
				}
				return err
			})
		}),
	}
}
