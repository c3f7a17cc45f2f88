package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

// materializeFlags say how to run, and how to report.
type materializeFlags struct {
	options rewritesql.MaterializeOptions
	every   time.Duration
	slowest int
	format  string
}

func (a *app) materializeCommand() *cobra.Command {
	var f materializeFlags
	cmd := &cobra.Command{
		Use:     "materialize RULES...",
		Aliases: []string{"materialise"},
		Short:   "Bring a table for each derived predicate up to date, all or nothing",
		Example: "  rewrite-sql materialize rules.dlgp --db $URL --timeout 1h\n  rewrite-sql materialize rules.dlgp --db $URL --incremental --triggers --every 5s",
		Args:    a.needsRules,
	}
	cmd.RunE = a.action(func(ctx context.Context, paths []string) error {
		isSeries := cmd.Flags().Changed("every")
		switch {
		case !f.options.Incremental && (f.options.Triggers || isSeries):
			return usage("--triggers and --every go with --incremental")
		case isSeries && f.every <= 0:
			return usage("--every must be above 0")
		case isSeries && (f.options.DryRun || f.options.Rebind):
			return usage("--dry-run and --rebind are for a single run, and do not go with --every")
		}
		a.noteIfInMemory()
		if isSeries {
			return a.repeat(ctx, paths, f)
		}
		run, err := a.materialize(ctx, paths, f.options)
		if err != nil {
			return err
		}
		return a.printRun(run, f)
	})
	cmd.Flags().BoolVar(&f.options.Incremental, "incremental", false, "keep what is needed between runs, and work in proportion to what changed")
	cmd.Flags().BoolVar(&f.options.Triggers, "triggers", false, "with --incremental, add triggers that log the sources' changes, rather than compare")
	cmd.Flags().Var((*duration)(&f.every), "every", "with --incremental, run at this interval, such as 5s, until stopped")
	cmd.Flags().BoolVar(&f.options.DryRun, "dry-run", false, "report what would change, and change nothing")
	cmd.Flags().BoolVar(&f.options.Rebind, "rebind", false, "accept that a predicate has lost its source, or reads other columns, since the last run")
	cmd.Flags().BoolVar(&f.options.Index, "index", false, "index each column of the results, for look-ups and joins")
	cmd.Flags().IntVar(&f.slowest, "slowest", 0, "list this many of the slowest rules")
	addChoice(cmd, &f.format, "format", "the form of the report", "table", "json")
	return cmd
}

// materialize opens the database even if the rules cannot be read, so that status hears of every failure.
func (a *app) materialize(ctx context.Context, paths []string, options rewritesql.MaterializeOptions) (run *rewritesql.Run, err error) {
	rules, inputErr := a.readRules(paths)
	err = a.withDB(ctx, func(db *rewritesql.DB) (err error) {
		var r *rewritesql.Reasoner
		if inputErr == nil {
			r, inputErr = rewritesql.Prepare(ctx, rules, db, a.settings())
		}
		if inputErr == nil {
			run, err = r.Materialize(ctx, options)
		} else if !options.DryRun {
			err = db.RecordFailure(a.options.Into, inputErr)
		}
		return err
	})
	return run, cmp.Or(inputErr, err)
}

func (a *app) printRun(run *rewritesql.Run, f materializeFlags) error {
	for _, timing := range run.Timings[:min(len(run.Timings), max(0, f.slowest))] {
		a.log.print(levelInfo, fmt.Sprintf("%8s  %s", timing.Took.Round(time.Millisecond), timing.Rule))
	}
	if a.logFormat != "auto" || f.options.DryRun {
		a.log.print(levelInfo, summary(run))
	}
	switch {
	case f.format == "json":
		return a.printJSON(run)
	case f.every > 0:
		_, err := fmt.Fprintln(a.out, summary(run))
		return err
	}
	return a.printChanges(run)
}

func (a *app) printChanges(run *rewritesql.Run) error {
	var rows [][]string
	for _, c := range run.Changes {
		rows = append(rows, []string{c.Relation, strconv.FormatInt(c.Added, 10), strconv.FormatInt(c.Removed, 10)})
	}
	if err := a.printTable([]string{"table", "added", "removed"}, slices.Values(rows)); err != nil {
		return err
	}
	verb := "dropped"
	if run.ID == 0 {
		verb = "would drop"
	}
	for _, table := range dropped(run) {
		fmt.Fprintln(a.out, verb, table)
	}
	return nil
}

func totals(run *rewritesql.Run) (added, removed int64) {
	for _, c := range run.Changes {
		added, removed = added+c.Added, removed+c.Removed
	}
	return added, removed
}

func summary(run *rewritesql.Run) string {
	added, removed := totals(run)
	if run.ID == 0 {
		return fmt.Sprintf("dry run: would add %d rows and remove %d; nothing was changed", added, removed)
	}
	return fmt.Sprintf("run %d added %d rows and removed %d in %s", run.ID, added, removed, run.Finished.Sub(run.Started).Round(time.Millisecond))
}
