package dbadapter

import (
	"context"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// hasCitus holds where the extension is installed.
const hasCitus = "EXISTS (SELECT 1 FROM pg_extension WHERE extname = 'citus')"

func (e *postgresEngine) hasWorkers(ctx context.Context) (bool, error) {
	rows, err := texts(ctx, e, "SELECT 1 FROM pg_dist_node WHERE isactive AND groupid <> 0")
	return len(rows) > 0, err
}

// analyzable leaves out the reference tables, which Citus cannot analyse once the transaction has written them.
func (s *Session) analyzable(ctx context.Context, tables []publishedTable) ([]publishedTable, error) {
	able, err := s.Abilities(ctx)
	return lists.Filter(tables, func(t publishedTable) bool { return !able.Cluster || len(t.Columns) > 0 }), err
}

// placements notes which tables Citus has spread over its workers. A table counts as sharded only
// if it is in the co-location group that new tables of that type join, as ours will.
func (e *postgresEngine) placements(ctx context.Context, tables []*catalog.Table) error {
	if e.cluster == nil {
		able, err := e.Abilities(ctx)
		if err != nil {
			return err
		}
		e.cluster = &able.Cluster
	}
	for _, t := range tables {
		if !*e.cluster || t.Unreadable {
			continue
		}
		plan, err := texts(ctx, e, "EXPLAIN (COSTS OFF) SELECT * FROM "+t.SQL+" AS t")
		if err != nil {
			return err
		}
		t.Distributed = slices.ContainsFunc(plan, func(line []string) bool { return strings.Contains(line[0], "(Citus") })
		if !t.Distributed || t.IsQuery() {
			continue
		}
		rows, err := texts(ctx, e, `
			SELECT p.repmodel = 't', column_to_column_name(p.logicalrelid, p.partkey), p.colocationid = (
				SELECT min(usual.colocationid) FROM pg_dist_colocation AS usual, pg_dist_colocation AS own
				WHERE own.colocationid = p.colocationid AND usual.distributioncolumntype = own.distributioncolumntype
					AND usual.distributioncolumncollation = own.distributioncolumncollation
					AND usual.shardcount = CAST(current_setting('citus.shard_count') AS integer)
					AND usual.replicationfactor = CAST(current_setting('citus.shard_replication_factor') AS integer))
			FROM pg_dist_partition AS p WHERE p.logicalrelid = CAST($1 AS regclass)`, t.SQL)
		if err != nil {
			return err
		}
		for _, row := range rows {
			column := slices.IndexFunc(t.Columns, func(c catalog.Column) bool { return c.Name == row[1] })
			if row[0] == "true" {
				t.Placement = catalog.Placement{Replicated: true}
			} else if column >= 0 && row[2] == "true" {
				t.Placement = catalog.Placement{Sharded: true, Column: column}
			}
		}
	}
	return nil
}

// WorkSchema returns a name for the schema of a transaction's work tables that no other session uses.
func (s *Session) WorkSchema(ctx context.Context) (string, error) {
	rows, err := texts(ctx, s, "SELECT 'rewrite_sql_work_' || pg_backend_pid()")
	if err != nil {
		return "", err
	}
	return rows[0][0], nil
}

// FindLongColumn ends the transaction, and returns a column of the tables that holds a value too long
// for a key, or nothing.
func (s *Session) FindLongColumn(ctx context.Context, tables []*catalog.Table) string {
	s.rollback()
	for _, t := range tables {
		for _, c := range t.Columns {
			long, _ := texts(ctx, s, "SELECT 1 FROM "+t.SQL+" AS t WHERE octet_length(CAST(t."+sqlgen.Identifier(c.Name)+" AS text)) > 2000 LIMIT 1")
			if len(long) > 0 { // where it cannot be told, the first error stands
				return "column " + c.Name + " of " + t.Name
			}
		}
	}
	return ""
}
