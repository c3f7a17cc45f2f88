package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rewritesql/rewrite-sql/logic"
)

// rewriteFlags say what to rewrite beside the rules, and what to show.
type rewriteFlags struct {
	queryFlags
	ownQueries, trace bool
}

func (a *app) rewriteCommand() *cobra.Command {
	var f rewriteFlags
	cmd := &cobra.Command{
		Use:   "rewrite RULES...",
		Short: "Print the Datalog that entails the same facts, or gives a query's answers, as DLGP",
		Example: "  rewrite-sql rewrite ontology.owl > ontology.dlgp\n" +
			"  rewrite-sql rewrite rules.dlgp --query '?(X) :- worksFor(X, D), dept(D).'\n" +
			"  rewrite-sql rewrite rules.dlgp --algorithm guarded --trace",
		Args: a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error { return a.rewrite(ctx, paths, f) }),
	}
	f.addText(cmd)
	cmd.Flags().BoolVar(&f.ownQueries, "queries", false, "rewrite the queries that the rule files hold")
	cmd.Flags().BoolVar(&f.trace, "trace", false, "first print each step of the saturation, as comments")
	cmd.MarkFlagsMutuallyExclusive("query", "query-file", "queries")
	return cmd
}

func (a *app) rewrite(ctx context.Context, paths []string, f rewriteFlags) error {
	rules, err := a.readRules(paths)
	if err != nil {
		return err
	}
	options := a.settings()
	if a.db != "" || options.Data != nil || options.Mappings != nil {
		options.Note("a rewriting is of the rules alone, and holds for any data: --db, --data and --map are not read")
	}
	if f.trace {
		options.Trace = a.out
	}
	var datalog []*logic.Rule
	var queries []*logic.Query
	if f.isGiven() || f.ownQueries {
		datalog, queries, err = rules.RewriteQuery(ctx, f.query(), options)
	} else {
		datalog, err = rules.Rewrite(ctx, options)
	}
	if err != nil {
		a.reported = f.trace // the steps so far show what ran away
		return err
	}
	if f.trace {
		fmt.Fprintln(a.out)
	}
	for _, r := range datalog {
		if r.Warns() { // its label is part of its meaning
			fmt.Fprintf(a.out, "[%s] ", r.Label)
		}
		_, _ = a.out.Write(append(r.Append(a.out.AvailableBuffer()), '\n')) // Flush reports a failure
	}
	for _, q := range queries {
		if q.Label != "" {
			fmt.Fprintf(a.out, "[%s] ", q.Label)
		}
		fmt.Fprintln(a.out, q)
	}
	return nil
}
