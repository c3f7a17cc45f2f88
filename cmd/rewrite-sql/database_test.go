package main

import (
	"database/sql"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/testcontainers"
)

// database is a test's own way into a database. Its SQL says entailed.p and rewrite_sql.runs on
// both engines.
type database struct {
	*sql.DB
	address  string
	postgres bool
	// version is PostgreSQL's major one.
	version int
}

// newDatabase makes an empty database. The engine is postgres, sqlite, or sqlite-wal.
func newDatabase(t testing.TB, engine string) *database {
	t.Helper()
	db := &database{postgres: engine == "postgres"}
	var err error
	if db.postgres {
		db.address = testcontainers.Postgres(t)
		db.DB, err = sql.Open("pgx", db.with("default_query_exec_mode=simple_protocol&jit=off"))
	} else {
		db.address = filepath.Join(t.TempDir(), "test.db")
		db.DB, err = sql.Open("sqlite3", db.address+"?_journal="+map[string]string{"sqlite": "DELETE", "sqlite-wal": "WAL"}[engine])
	}
	if err == nil {
		t.Cleanup(func() { db.Close() })
		err = db.Ping()
	}
	if err == nil && db.postgres {
		err = db.QueryRow("SELECT CAST(current_setting('server_version_num') AS integer) / 10000").Scan(&db.version)
	}
	if err != nil {
		t.Fatal(err)
	}
	return db
}

// with returns a PostgreSQL address with more parameters.
func (db *database) with(parameters string) string {
	if strings.Contains(db.address, "?") {
		return db.address + "&" + parameters
	}
	return db.address + "?" + parameters
}

func (db *database) own(statement string) string {
	if db.postgres {
		return statement
	}
	return strings.NewReplacer("entailed.", "entailed_", "rewrite_sql.", "rewrite_sql_").Replace(statement)
}

func (db *database) exec(statements string) error {
	_, err := db.Exec(db.own(statements))
	return err
}

// rows returns the rows of a query in sorted order, with | between the values.
func (db *database) rows(query string) ([]string, error) {
	rows, err := db.Query(db.own(query))
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	var lines []string
	for rows.Next() {
		targets, texts := make([]any, len(columns)), make([]string, len(columns))
		for i := range targets {
			targets[i] = new(sql.NullString)
		}
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		for i, target := range targets {
			if value := target.(*sql.NullString); value.Valid {
				texts[i] = value.String
			} else {
				texts[i] = "NULL"
			}
		}
		lines = append(lines, strings.Join(texts, "|"))
	}
	slices.Sort(lines)
	return lines, rows.Err()
}

// objects lists the schemas, tables, views and indexes, temporary ones included.
func (db *database) objects() ([]string, error) {
	if !db.postgres {
		return db.rows("SELECT type, name FROM sqlite_master")
	}
	return db.rows(`SELECT o.type, o.identity
		FROM (SELECT tableoid, oid FROM pg_class UNION SELECT tableoid, oid FROM pg_namespace WHERE nspname !~ '^pg_') AS own,
			pg_identify_object(own.tableoid, own.oid, 0) AS o
		WHERE own.oid >= 16384`)
}

// results returns the columns and rows of a target's tables and views. SQLite's views have no types.
func (db *database) results(target string) ([]string, error) {
	query := `SELECT '"' || m.name || '"', substr(m.name, length('%[1]s_') + 1), group_concat(c.name)
		FROM sqlite_master AS m, pragma_table_info(m.name) AS c WHERE m.name GLOB '%[1]s_*' GROUP BY m.name`
	if db.postgres {
		query = `SELECT c.oid::regclass, c.relname, string_agg(a.attname || ' ' || format_type(a.atttypid, a.atttypmod), ',' ORDER BY a.attnum)
			FROM pg_class AS c JOIN pg_attribute AS a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
			WHERE c.relnamespace = to_regnamespace('%[1]s') AND c.relkind IN ('r', 'v') GROUP BY c.oid, c.relname`
	}
	tables, err := db.rows(fmt.Sprintf(query, target))
	var lines []string
	for _, table := range tables {
		name, heading, _ := strings.Cut(table, "|")
		rows, err := db.rows("SELECT * FROM " + name)
		if err != nil {
			return nil, err
		}
		lines = append(append(lines, heading), rows...)
	}
	return lines, err
}

// client returns the engine's own client, ready to read a script.
func (db *database) client() *exec.Cmd {
	if db.postgres {
		return exec.Command("psql", "--no-psqlrc", "--quiet", "--no-align", "--tuples-only", db.address)
	}
	return exec.Command("sqlite3", db.address)
}
