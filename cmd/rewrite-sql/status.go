package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func (a *app) statusCommand() *cobra.Command {
	var format string
	var maxAge time.Duration
	var most int
	cmd := &cobra.Command{
		Use:   "status [RULES...]",
		Short: "Show past runs of materialize, and whether the results are current",
		Long: `Show past runs of materialize, and whether the results are current: the last run that ended
succeeded, no longer ago than --max-age, and with the RULES and --map, if any are given, and its tables
are still there. With --max-age, RULES or --map, the exit code is 1 if they are not current.`,
		Example: "  rewrite-sql status --db $URL --max-age 26h",
		RunE: a.action(func(ctx context.Context, paths []string) error {
			if maxAge < 0 || most < 1 {
				return usage("--max-age and --runs must be above 0")
			}
			want, err := a.expectation(paths, maxAge)
			if err != nil {
				return err
			}
			return a.withDB(ctx, func(db *rewritesql.DB) error {
				status, err := db.Status(ctx, a.options.Into, max(most, 2))
				if err != nil {
					return err
				}
				stale := staleness(status, want)
				if err := a.printStatus(status, stale, format); err != nil || stale == "" || want == (expectation{}) {
					return err
				}
				a.reported = true
				return errors.New("the results are not current: " + stale)
			})
		}),
	}
	addChoice(cmd, &format, "format", "the form of the report", "table", "json")
	cmd.Flags().Var((*duration)(&maxAge), "max-age", "how old the results may be, such as 26h or 7d")
	cmd.Flags().IntVar(&most, "runs", 10, "how many runs to show")
	return cmd
}

// expectation is what the user asks of the results. A zero field asks nothing.
type expectation struct {
	maxAge                  time.Duration
	rulesHash, mappingsHash string
}

func (a *app) expectation(paths []string, maxAge time.Duration) (expectation, error) {
	want := expectation{maxAge: maxAge}
	if len(paths) > 0 {
		rules, err := a.readRules(paths)
		if err != nil {
			return want, err
		}
		want.rulesHash = rules.Hash()
	}
	var err error
	if len(a.options.Mappings) > 0 {
		want.mappingsHash, err = a.options.MappingsHash()
	}
	return want, err
}

// staleness says why the results are not current, or nothing if they are. Their age is that of the
// snapshot that they were made from.
func staleness(status *rewritesql.Status, want expectation) string {
	published := status.Published()
	last := slices.IndexFunc(status.Runs, func(run rewritesql.Run) bool { return run.Outcome != "running" })
	switch {
	case published == nil:
		return "no run has succeeded"
	case status.Runs[last].ID != published.ID:
		return fmt.Sprintf("run %d ended as %s, so they are those of run %d", status.Runs[last].ID, status.Runs[last].Outcome, published.ID)
	case len(status.Outdated) > 0:
		return "the last run of all predicates did not succeed, and those with --only since then left out " + status.Outdated[0]
	case len(status.Missing) == 1:
		return status.Missing[0] + " was dropped or renamed"
	case len(status.Missing) > 1:
		return fmt.Sprintf("%s and %d more were dropped or renamed", status.Missing[0], len(status.Missing)-1)
	case status.Behind != nil && len(status.Behind.Edited) > 0:
		return status.Behind.Edited[0] + " was written to by something else"
	case want.rulesHash != "" && want.rulesHash != published.RulesHash:
		return "they were made from other rules"
	case want.mappingsHash != "" && status.MappingsHash != "" && want.mappingsHash != status.MappingsHash:
		return "they were made from other mappings"
	case want.maxAge > 0 && time.Since(published.Started) > want.maxAge:
		return fmt.Sprintf("they are %s old", time.Since(published.Started).Round(time.Second))
	}
	return ""
}

// remarks returns a run's message on one line, and the tables that it dropped.
func remarks(run *rewritesql.Run) string {
	words := strings.Fields(run.Message)
	if tables := dropped(run); tables != nil {
		words = append(words, "dropped", strings.Join(tables, ", "))
	}
	return strings.Join(words, " ")
}

func dropped(run *rewritesql.Run) []string {
	var tables []string
	for _, c := range run.Changes {
		if c.Dropped {
			tables = append(tables, c.Relation)
		}
	}
	return tables
}

func (a *app) printStatus(status *rewritesql.Status, stale, format string) error {
	if format == "json" {
		return a.printJSON(struct {
			Current bool   `json:"current"`
			Reason  string `json:"reason,omitempty"`
			*rewritesql.Status
		}{stale == "", stale, status})
	}
	var rows [][]string
	for _, run := range status.Runs {
		added, removed := totals(&run)
		took := ""
		if !run.Finished.IsZero() {
			took = run.Finished.Sub(run.Started).Round(time.Millisecond).String()
		}
		rows = append(rows, []string{
			strconv.FormatInt(run.ID, 10), run.Started.UTC().Format(time.RFC3339), took, run.Outcome, strconv.FormatBool(run.Complete),
			run.RulesHash[:min(len(run.RulesHash), 8)], strconv.FormatInt(added, 10), strconv.FormatInt(removed, 10), remarks(&run),
		})
	}
	if rows != nil {
		if err := a.printTable([]string{"run", "started", "took", "outcome", "complete", "rules", "added", "removed", "message"}, slices.Values(rows)); err != nil {
			return err
		}
	}
	verdict := "the results are current"
	if stale != "" {
		verdict = "the results are not current: " + stale
	}
	if published := status.Published(); published != nil && status.Behind != nil {
		verdict += "\n" + lag(status.Behind, published)
	}
	_, err := fmt.Fprintln(a.out, verdict)
	return err
}

// lag says how far the results of an incremental run are behind the sources.
func lag(behind *rewritesql.Behind, published *rewritesql.Run) string {
	text := fmt.Sprintf("they are at most %s behind the sources", time.Since(published.Started).Round(time.Second))
	var logged int64
	for _, entries := range behind.Logged {
		logged += entries
	}
	if len(behind.Logged) > 0 {
		text += fmt.Sprintf("; logged changes that wait: %d", logged)
	}
	if len(behind.Unknown) > 0 {
		text += fmt.Sprintf("; sources whose changes are not known: %d", len(behind.Unknown))
	}
	return text
}
