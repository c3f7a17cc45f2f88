package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func (a *app) checkCommand() *cobra.Command {
	var graph bool
	cmd := &cobra.Command{
		Use:        "check RULES...",
		SuggestFor: []string{"validate"},
		Short:      "Report on the rules, their tables, and violated constraints",
		Example:    "  rewrite-sql check rules.dlgp --db company.db\n  rewrite-sql check rules.dlgp --graph | dot -Tsvg > rules.svg",
		Args:       a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			return a.withReasoner(ctx, paths, func(r *rewritesql.Reasoner) error {
				if graph {
					return r.WriteGraph(a.out)
				}
				report, err := r.Check(ctx)
				if report != nil {
					a.reported = true
					fmt.Fprint(a.out, report)
					if report.Warnings != nil {
						a.log.print(levelWarning, "the data violates a constraint that only warns: the report lists it")
					}
					if report.Gaps != nil && !a.strict && !isIncomplete(err) {
						a.log.print(levelWarning, "answers may be incomplete: the report lists what is not used in full")
					}
				}
				return err
			})
		}),
	}
	cmd.Flags().BoolVar(&graph, "graph", false, "draw the predicates and their recursion for Graphviz instead")
	return cmd
}
