package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// triggerProbe is a statement that SQLite can compile only if a table's triggers are sound.
type triggerProbe struct{ table, triggers, statement string }

// triggerProbes returns those that succeed now, for the tables and views that are not to go.
func (e *sqliteEngine) triggerProbes(ctx context.Context, gone []object) ([]triggerProbe, error) {
	tables, err := texts(ctx, e, "SELECT tbl_name, group_concat(name, ' or ') FROM main.sqlite_master WHERE type = 'trigger' GROUP BY tbl_name")
	if err != nil {
		return nil, err
	}
	var probes []triggerProbe
	for _, row := range tables {
		if isAmong(gone, row[0]) {
			continue
		}
		columns, _ := texts(ctx, e, "SELECT name FROM pragma_table_info(?, 'main')", row[0]) // a broken view has none
		var assignments []string
		for _, column := range columns {
			assignments = append(assignments, sqlgen.Identifier(column[0])+" = NULL")
		}
		table := "main." + sqlgen.Identifier(row[0])
		for _, statement := range []string{
			"INSERT INTO " + table + " DEFAULT VALUES",
			"UPDATE " + table + " SET " + strings.Join(assignments, ", "),
			"DELETE FROM " + table,
		} {
			if probe := (triggerProbe{row[0], row[1], statement}); e.try(ctx, probe) == nil {
				probes = append(probes, probe)
			}
		}
	}
	return probes, nil
}

// try compiles a probe's statement, and does not run it.
func (e *sqliteEngine) try(ctx context.Context, probe triggerProbe) error {
	if _, err := texts(ctx, e, "EXPLAIN "+probe.statement); err != nil {
		return fmt.Errorf("the trigger %s on %s would break: %w", probe.triggers, probe.table, err)
	}
	return nil
}

// refuseForeignKeys fails if a table that stays refers to one that is to be dropped.
func (e *sqliteEngine) refuseForeignKeys(ctx context.Context, going []object) error {
	keys, err := texts(ctx, e, `SELECT m.name, k."table" FROM main.sqlite_master AS m, pragma_foreign_key_list(m.name, 'main') AS k WHERE m.type = 'table'`)
	for _, key := range keys {
		if isAmong(going, key[1]) && !isAmong(going, key[0]) {
			return fmt.Errorf("a foreign key of the table %s depends on %s", key[0], key[1])
		}
	}
	return err
}

func isAmong(objects []object, name string) bool {
	return slices.ContainsFunc(objects, func(o object) bool { return strings.EqualFold(o.name, sqlgen.Identifier(name)) })
}
