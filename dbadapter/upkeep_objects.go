package dbadapter

import (
	"context"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/plan"
)

// formatWithUpkeep is the first format with the tables upkeep, captures and notices.
const formatWithUpkeep = 3

// upkeepNames are those of what incremental runs keep for a target. They are as historyTable takes them.
type upkeepNames struct{ target, tag string }

func upkeepNamesOf(target string) upkeepNames { return upkeepNames{target, capture.Digest(target)[:8]} }

func (n upkeepNames) ledger() string { return "ledger_" + n.tag }

// logs starts the name of each log, and of the triggers and the function that write it.
func (n upkeepNames) logs() string { return "log_" + n.tag + "_" }

// kept starts the name of each kept table, and of the indexes that the plan makes.
func (n upkeepNames) kept() string { return plan.KeptPrefix(n.target) }

// guards starts the name of each trigger that notices edits of our own tables.
func (n upkeepNames) guards() string { return "guard_" + n.tag }

// upkeepTable matches the full name of such a table, of any target.
var upkeepTable = lazy.NewRegexp(`^rewrite_sql[._](kept|log|ledger)_[0-9a-f]{8}`)

// keptKind says what an object of incremental runs is.
type keptKind string

const (
	keptTable keptKind = "table"
	keptIndex keptKind = "index"
	keptGuard keptKind = "guard"
	keptLog   keptKind = "log"
)

// keptObject is one that is there. Its names are as SQL refers to them. A log may have only its triggers left.
type keptObject struct {
	kind keptKind
	name string
	// table is the one that an index or a guard is on.
	table string
}

// upkeepEngine is what differs between the engines for incremental runs.
type upkeepEngine interface {
	// keptObjects lists what incremental runs have made for a target, as far as the role may drop it.
	keptObjects(ctx context.Context, names upkeepNames) ([]keptObject, error)
	dropKept(ctx context.Context, o keptObject) error
	// stamps returns, for each table with a guard, a text that changes with its definition.
	stamps(ctx context.Context, names upkeepNames) (map[string]string, error)
	// guard has any later write to the tables leave a notice. In PostgreSQL, those of incremental runs leave none.
	guard(ctx context.Context, names upkeepNames, tables []string) error
	// conceal takes away what default privileges have granted on the tables.
	conceal(ctx context.Context, tables []string) error

	// checksum returns an aggregate of a table t that changes with the values of the columns, or nothing.
	checksum(columns []string) string
	// inspectLogs returns the log that each source has, or should have.
	inspectLogs(ctx context.Context, names upkeepNames, sources []plan.Source) ([]*changeLog, error)
	// epoch returns that of a table's log, as inspectLogs would.
	epoch(ctx context.Context, table, log string) (string, error)
}

// dropKeptIf drops those of a target's objects that the function picks, and returns them.
func (s *Session) dropKeptIf(ctx context.Context, target string, isUnwanted func(keptObject) bool) ([]keptObject, error) {
	objects, err := s.keptObjects(ctx, upkeepNamesOf(target))
	if err != nil {
		return nil, err
	}
	var dropped []keptObject
	for _, o := range objects {
		if !isUnwanted(o) {
			continue
		}
		if err := s.dropKept(ctx, o); err != nil {
			return nil, err
		}
		dropped = append(dropped, o)
	}
	return dropped, nil
}
