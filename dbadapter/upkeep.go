package dbadapter

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// keeper looks after what a target's incremental runs keep, within the transaction of one.
//
// The ledger says what the kept tables were made from. A guard, which is a trigger on each of those and on
// each result, leaves a notice when anything else writes to it. So trust takes no look at their rows.
type keeper struct {
	target  *Target
	session *Session
	job     capture.Job
	names   upkeepNames
	basis   capture.Basis
	last    capture.Ledger

	distrust string

	logs  []*changeLog
	marks map[capture.SourceID]capture.Mark
	// emptying has a statement for each log with rows.
	emptying []string
	// stamps are those of the tables as the run found them.
	stamps map[string]string
	// oldIndexes has those that outlast Clear, by name, until the plan asks for them again.
	oldIndexes     map[string]keptObject
	isCleared      bool
	needsNewLedger bool
	needsNewStamps bool
}

// CanKeep reports whether the history has the tables that incremental runs need.
func (s *Session) CanKeep(ctx context.Context, _ private.Token) (bool, error) {
	version, err := s.format(ctx)
	return version >= formatWithUpkeep, err
}

// FailedMergings returns that number from the basis of the last incremental run, if that had the same rules.
func (s *Session) FailedMergings(ctx context.Context, target, rulesHash string, token private.Token) (int, error) {
	if canKeep, err := s.CanKeep(ctx, token); !canKeep {
		return 0, err
	}
	counts, err := firstCells(ctx, s, "SELECT failed_mergings FROM "+s.db.historyTable("upkeep")+" WHERE "+s.is("target", target)+
		" AND run_id IN (SELECT id FROM "+s.db.historyTable("runs")+" WHERE "+s.is("rules_hash", rulesHash)+")")
	if len(counts) == 0 {
		return 0, err
	}
	return number(counts[0]), nil
}

// Keeper reads what the last run left, and decides whether it can be trusted.
//
//nolint:revive // an exported type would be within other modules' reach
func (t *Target) Keeper(ctx context.Context, job capture.Job, basis capture.Basis) (*keeper, error) {
	s := t.session
	k := &keeper{
		target: t, session: s, job: job, names: upkeepNamesOf(t.name), basis: basis,
		marks: map[capture.SourceID]capture.Mark{},
	}
	if s.db.postgres {
		zone, err := texts(ctx, s, "SELECT current_setting('TimeZone'), set_config($1, $2, TRUE)", upkeepSetting, t.name)
		if err != nil {
			return nil, err
		}
		k.basis.TimeZone = zone[0][0]
	}
	var err error
	k.distrust, err = k.findDistrust(ctx)
	return k, err
}

// Distrust says why the kept tables cannot be used, or nothing if they can.
func (k *keeper) Distrust() string { return k.distrust }

func (k *keeper) findDistrust(ctx context.Context) (string, error) {
	s := k.session
	own := " WHERE " + s.is("target", k.job.Target)
	entry, err := texts(ctx, s, "SELECT ledger_hash, (SELECT max(id) FROM "+s.db.historyTable("runs")+own+" AND id > run_id AND "+s.is("outcome", Succeeded)+
		") FROM "+s.db.historyTable("upkeep")+own)
	switch {
	case len(entry) == 0 && k.target.IsEmpty(private.Token{}):
		return "this is the first incremental run", err
	case len(entry) == 0:
		return "the last run kept nothing for an incremental one", err
	case entry[0][1] != "":
		return "run " + entry[0][1] + " was not incremental", nil
	}
	if k.stamps, err = s.stamps(ctx, k.names); err != nil {
		return "", err
	}
	if isWhole, err := k.readLedger(ctx, entry[0][0]); !isWhole {
		return s.db.historyTable(k.names.ledger()) + " was dropped or edited", err
	}
	noticed, err := s.notices(ctx, k.job.Target)
	var edited string
	if i := slices.IndexFunc(noticed, func(table string) bool { return k.last.Stamps[table] != "" }); i >= 0 {
		edited = noticed[i] + " was written to by something else"
	}
	return cmp.Or(k.basis.Difference(k.last.Basis), k.last.Altered(k.stamps), edited), err
}

// ledgerRowid is that of the one row of a ledger in SQLite. Where VACUUM or a restore has numbered rows anew,
// and so made the keys in the logs useless, it is 1.
const ledgerRowid = "2"

// readLedger reports whether the ledger is there, with the hash that the history has of it.
func (k *keeper) readLedger(ctx context.Context, hash string) (bool, error) {
	s, table := k.session, k.session.db.historyTable(k.names.ledger())
	exists, rowid := "SELECT 1 FROM pragma_table_info(?, 'main') WHERE name = 'ledger'", "rowid"
	if s.db.postgres {
		exists, rowid = "SELECT 1 FROM pg_attribute WHERE attrelid = to_regclass($1) AND attname = 'ledger'", ledgerRowid
	}
	if found, err := texts(ctx, s, exists, table); len(found) == 0 {
		return false, err
	}
	rows, err := texts(ctx, s, "SELECT ledger, "+rowid+" FROM "+table)
	if len(rows) != 1 || capture.Digest(rows[0][0]) != hash {
		return false, err
	}
	if err := json.Unmarshal([]byte(rows[0][0]), &k.last); err != nil {
		return false, fmt.Errorf("reading %s: %w", table, err)
	}
	if rows[0][1] != ledgerRowid {
		maps.DeleteFunc(k.last.Marks, func(_ capture.SourceID, mark capture.Mark) bool { return mark.Epoch != "" })
	}
	return true, nil
}

// Update has the plan read the changes, and apply them. If that fails, it undoes it, so that the transaction
// can go on. It returns a *plan.Recompute if to start again may succeed.
func (k *keeper) Update(ctx context.Context, upkeep *plan.Upkeep, changes map[*catalog.Table]plan.Change, run plan.Runner) (plan.Outcome, error) {
	s := k.session
	undo, err := s.Savepoint(ctx, "upkeep", private.Token{})
	if err != nil {
		return plan.Outcome{}, err
	}
	outcome, failure := k.update(ctx, upkeep, changes, run)
	if failure != nil {
		if undo() != nil {
			return plan.Outcome{}, fmt.Errorf("%v", failure) //nolint:errorlint // the transaction is over, so no caller may take this for a reason to go on
		}
		return plan.Outcome{}, asRecompute(failure)
	}
	return outcome, s.execAll(ctx, "RELEASE SAVEPOINT upkeep")
}

func (k *keeper) update(ctx context.Context, upkeep *plan.Upkeep, changes map[*catalog.Table]plan.Change, run plan.Runner) (plan.Outcome, error) {
	pace, err := k.newPace(ctx)
	if err != nil {
		return plan.Outcome{}, err
	}
	defer pace.restoreCache()
	if err := upkeep.Read(k.last.Memo, changes, pace.watch(ctx, run)); err != nil {
		return plan.Outcome{}, err
	}
	if err := k.emptyLogs(ctx); err != nil {
		return plan.Outcome{}, err
	}
	outcome, err := upkeep.Update()
	if err != nil {
		return outcome, err
	}
	return outcome, k.session.execAll(ctx, pace.guards...)
}

// asRecompute passes on any failure that a fresh run would meet too. An update joins old rows with new
// ones, and so may compute a value that neither state of the data has.
func asRecompute(failure error) error {
	reported, isPostgres := errors.AsType[postgresError](failure)
	_, isAborted := errors.AsType[value.AbortError](failure)
	switch {
	case errors.Is(failure, ErrTooLong):
		return &plan.Recompute{Reason: "a new value is too long for an index on the results"}
	case isAborted || isPostgres && reported.isOverflow():
		return &plan.Recompute{Reason: "the update met a value that cannot be computed"}
	}
	return failure
}
