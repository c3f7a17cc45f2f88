package dbadapter

import (
	"context"
	"fmt"
)

// changedUnderSnapshot finds a relation that the transaction has used, and that another has changed since
// the snapshot. A query of the catalog sees the snapshot, whereas the catalog's functions, like the
// planner, see the present. Where no function tells the present, a row's xmax shows that a later
// transaction has deleted or updated it.
const changedUnderSnapshot = `
	WITH used AS MATERIALIZED (
		SELECT DISTINCT relation AS oid FROM pg_locks
		WHERE pid = pg_backend_pid() AND locktype = 'relation' AND relation >= 16384 AND pg_table_is_visible(relation) IS NOT NULL
	), superseded (oid, writer) AS MATERIALIZED (
		-- a partition or child was detached or dropped
		SELECT i.inhparent, i.xmax FROM used JOIN pg_inherits AS i ON i.inhparent = used.oid WHERE i.xmax <> '0'
		UNION ALL -- a view got another definition
		SELECT r.ev_class, r.xmax FROM used JOIN pg_rewrite AS r ON r.ev_class = used.oid WHERE r.xmax <> '0' AND r.ev_type = '1'
	), changed (oid) AS (
		SELECT used.oid
		FROM used LEFT JOIN pg_class AS c ON c.oid = used.oid
		WHERE c.oid IS NULL -- it is new
			OR pg_relation_filenode(c.oid) <> c.relfilenode -- it was truncated, refreshed or rewritten
			OR (pg_identify_object_as_address(c.tableoid, c.oid, 0)).object_names[2] <> c.relname -- it was renamed
			OR c.relpersistence <> 't' AND (pg_identify_object_as_address(c.tableoid, c.oid, 0)).object_names[1]
				<> (SELECT n.nspname FROM pg_namespace AS n WHERE n.oid = c.relnamespace) -- it was moved, or its schema renamed
			OR NOT c.relispartition AND pg_partition_root(c.oid) <> c.oid -- it was attached
		UNION ALL -- one of its columns was renamed or dropped
		SELECT a.attrelid FROM used JOIN pg_attribute AS a ON a.attrelid = used.oid
		WHERE CASE WHEN a.xmax <> '0' AND a.attnum > 0 AND NOT a.attisdropped
			THEN (pg_identify_object_as_address(CAST('pg_class' AS regclass), a.attrelid, a.attnum)).object_names[3] IS DISTINCT FROM a.attname END
		UNION ALL -- xmax has the low 32 bits of a transaction's number, which is at least the snapshot's xmin if it matters
		SELECT oid FROM superseded, txid_snapshot_xmin(txid_current_snapshot()) AS oldest,
			LATERAL (SELECT (CAST(CAST(writer AS text) AS bigint) - oldest) & 4294967295) AS since (distance)
		WHERE CASE WHEN distance < 2147483648 THEN txid_status(oldest + distance) = 'committed' END
	)
	SELECT o.identity FROM changed, pg_identify_object(CAST('pg_class' AS regclass), changed.oid, 0) AS o
	WHERE o.type IN ('table', 'view', 'materialized view', 'foreign table') ORDER BY 1 LIMIT 1`

// verify makes up for the catalog ignoring snapshots. A table that was reloaded or swapped in after
// ours was taken seems empty to us, and a partition that was taken out is not read at all.
func (e *postgresEngine) verify(ctx context.Context) error {
	rows, err := texts(ctx, e, changedUnderSnapshot)
	if len(rows) > 0 {
		return fmt.Errorf("%s was truncated or replaced while we were reading, so rows may be missing: try again", rows[0][0])
	}
	return err
}
