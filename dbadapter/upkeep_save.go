package dbadapter

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
)

// Clear empties the logs and drops the kept tables, before everything is computed again. In PostgreSQL, to drop
// an index or a guard of a result shuts its readers out until the commit, so those stay as long as they can.
func (k *keeper) Clear(ctx context.Context) error {
	s := k.session
	k.isCleared, k.needsNewLedger, k.needsNewStamps = true, true, true
	k.oldIndexes = map[string]keptObject{}
	if err := k.emptyLogs(ctx); err != nil {
		return err
	}
	_, err := s.dropKeptIf(ctx, k.job.Target, func(o keptObject) bool {
		switch {
		case o.kind == keptLog || upkeepTable.MatchString(o.table): // what is on a kept table goes with that
			return false
		case o.kind == keptIndex && s.db.postgres:
			k.oldIndexes[o.name[strings.LastIndex(o.name, ".")+1:]] = o
			return false
		}
		return o.kind == keptTable || !s.db.postgres
	})
	return err
}

// canServeAgain reports whether an index is the one that the plan will ask for under its name.
func (k *keeper) canServeAgain(index keptObject) bool {
	stamp := k.last.Stamps[index.table]
	return k.basis.Plan == k.last.Basis.Plan && stamp != "" && stamp == k.stamps[index.table]
}

// HasIndex reports whether an index that the plan asks for is there from before. If not, it frees the name.
func (k *keeper) HasIndex(ctx context.Context, index *plan.Index) (bool, error) {
	k.needsNewStamps = true
	old, exists := k.oldIndexes[index.Label]
	delete(k.oldIndexes, index.Label)
	if !exists || k.canServeAgain(old) {
		return exists, nil
	}
	return false, k.session.dropKept(ctx, old)
}

// Updated tells the target what an update did to its results, and returns that for the history.
func (k *keeper) Updated(ctx context.Context, outcome plan.Outcome) ([]Change, error) {
	t := k.target
	t.isKeptUp = true
	var changes []Change
	for _, r := range k.job.Results {
		difference := outcome.Results[r.Name]
		changes = append(changes, Change{Relation: t.relation(r.Name), Added: difference.Added, Removed: difference.Removed})
		t.published = append(t.published, publishedTable{Result: r})
	}
	return changes, k.session.verify(ctx)
}

// Save stores what the next run needs. It comes last before the commit.
func (k *keeper) Save(ctx context.Context, run *Run, memo string) error {
	s := k.session
	ledger := capture.Ledger{Salt: rand.Text(), Basis: k.basis, Memo: memo, Stamps: k.last.Stamps, Marks: k.marks}
	if k.isCleared {
		if err := k.seal(ctx); err != nil {
			return err
		}
	}
	if k.needsNewStamps {
		var err error
		if ledger.Stamps, err = s.stamps(ctx, k.names); err != nil {
			return err
		}
		maps.DeleteFunc(ledger.Stamps, func(table, _ string) bool { return strings.HasPrefix(table, s.db.historyTable(k.names.logs())) })
	}
	hash, err := k.writeLedger(ctx, ledger)
	if err != nil {
		return err
	}
	if err := s.forget(ctx, k.job.Target, upkeepHistory...); err != nil {
		return err
	}
	q := s.dialect.Quote
	entry := fmt.Sprintf("%s, %d, %s, %d", q(k.job.Target), run.ID, q(hash), k.basis.Merging.Failed)
	if err := s.Exec(ctx, slices.Concat(s.insert("upkeep", []string{entry}), s.insert("captures", k.captures()))...); err != nil || s.db.postgres {
		return err
	}
	return s.dropUnusedLogs(ctx, k.job.Target)
}

// upkeepHistory lists the tables of the history that only incremental runs write.
var upkeepHistory = []string{"upkeep", "captures", "notices"}

// captures returns the rows that say how each source's changes are found.
func (k *keeper) captures() []string {
	q := k.session.dialect.Quote
	var rows []string
	for _, log := range k.logs {
		cells := []string{q(k.job.Target), q(k.session.storable(log.source.Table.Name)), "''", "''"}
		if log.isIntact {
			cells = []string{q(k.job.Target), q(log.source.Table.SQL), q(log.table), q(log.epoch)}
		}
		rows = append(rows, strings.Join(cells, ", "))
	}
	return rows
}

// seal guards the tables that have just been computed, and keeps others from reading the kept ones.
func (k *keeper) seal(ctx context.Context) error {
	s := k.session
	var results, kept []string
	for _, r := range k.job.Results {
		results = append(results, k.target.relation(r.Name))
	}
	isResult := map[string]bool{}
	for _, result := range results {
		isResult[unquoted(result)] = true
	}
	oldIndexes := slices.Collect(maps.Values(k.oldIndexes))
	_, err := s.dropKeptIf(ctx, k.job.Target, func(o keptObject) bool {
		if o.kind == keptTable {
			kept = append(kept, o.name)
		}
		isRenamed := o.kind == keptGuard && !isResult[unquoted(o.table)] && !upkeepTable.MatchString(o.table)
		return isRenamed || slices.Contains(oldIndexes, o)
	})
	if err != nil {
		return err
	}
	if err := s.conceal(ctx, kept); err != nil {
		return err
	}
	return s.guard(ctx, k.names, slices.Concat(results, kept))
}

// unquoted makes a result's name the same whether we or PostgreSQL chose where it needs quotes.
func unquoted(name string) string { return strings.ReplaceAll(name, `"`, "") }

// writeLedger returns the ledger's hash.
func (k *keeper) writeLedger(ctx context.Context, ledger capture.Ledger) (string, error) {
	s, table := k.session, k.session.db.historyTable(k.names.ledger())
	text, err := json.Marshal(ledger)
	if err != nil {
		return "", err
	}
	if k.needsNewLedger {
		statements := []string{"DROP TABLE IF EXISTS " + table, "CREATE TABLE " + table + " (ledger text)", "INSERT INTO " + table + " VALUES ('')"}
		if s.db.postgres {
			statements = append(statements, "ALTER TABLE "+table+" REPLICA IDENTITY FULL")
		}
		if err := s.execAll(ctx, statements...); err != nil {
			return "", err
		}
		if err := s.conceal(ctx, []string{table}); err != nil {
			return "", err
		}
	}
	update := "UPDATE " + table + " SET ledger = $1"
	if !s.db.postgres {
		update += ", rowid = " + ledgerRowid
	}
	_, err = texts(ctx, s, update, string(text))
	return capture.Digest(string(text)), err
}

// DropKept ends a target's incremental upkeep, and reports whether it had any. In PostgreSQL the logs
// stay for RemoveUnusedTriggers, which holds up the sources for just a moment.
func (t *Target) DropKept(ctx context.Context, _ private.Token) (bool, error) {
	s := t.session
	dropped, err := s.dropKeptIf(ctx, t.name, func(o keptObject) bool {
		return !s.db.postgres || o.kind != keptLog && !upkeepTable.MatchString(o.table)
	})
	if err != nil {
		return false, err
	}
	return dropped != nil, s.forget(ctx, t.name, upkeepHistory...)
}

// dropKeptIndexes makes way for a change of a result's columns.
func (t *Target) dropKeptIndexes(ctx context.Context, result object) error {
	_, err := t.session.dropKeptIf(ctx, t.name, func(o keptObject) bool {
		return o.kind == keptIndex && unquoted(o.table) == unquoted(result.name)
	})
	return err
}
