package main

import (
	"database/sql"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib"
	_ "github.com/mattn/go-sqlite3"
)

// database is a scratch database of one engine.
type database struct {
	*sql.DB
	engine, address string
	// changes counts the calls of oneIn.
	changes int
}

// onEachEngine calls use with a new, empty database of each engine that is to be measured.
func onEachEngine(use func(*database)) {
	for _, engine := range measuredEngines() {
		fmt.Println(engine)
		withDatabase(engine, use)
	}
}

func measuredEngines() []string {
	var measured []string
	for engine := range strings.SplitSeq(*engines, ",") {
		if engine == "postgres" && *server == "" {
			fmt.Println("postgres: skipped, as there is no -postgres URL")
			continue
		}
		measured = append(measured, engine)
	}
	return measured
}

func withDatabase(engine string, use func(*database)) {
	name := fmt.Sprint("rewrite_sql_bench_", time.Now().UnixNano())
	db := &database{engine: engine, address: filepath.Join(scratch, name)}
	if engine == "postgres" {
		admin, address := &database{DB: must(sql.Open("pgx", *server))}, must(url.Parse(*server))
		admin.exec("CREATE DATABASE " + name)
		defer admin.exec("DROP DATABASE " + name + " WITH (FORCE)")
		address.Path = name
		db.address, db.DB = address.String(), must(sql.Open("pgx", address.String()))
	} else {
		db.DB = must(sql.Open("sqlite3", db.address+"?_synchronous=FULL&_cache_size=-50000"))
		db.exec("PRAGMA user_version = 1")
		defer os.Remove(db.address)
	}
	defer db.Close()
	db.SetMaxOpenConns(1)
	use(db)
}

// either returns the text for the database's engine.
func (db *database) either(postgres, sqlite string) string {
	if db.engine == "postgres" {
		return postgres
	}
	return sqlite
}

func (db *database) exec(statements ...string) {
	for _, statement := range statements {
		if _, err := db.Exec(statement); err != nil {
			check(fmt.Errorf("%s: %w", statement, err))
		}
	}
}

// column returns the first value of each row.
func (db *database) column(query string) []string {
	rows := must(db.Query(query))
	defer rows.Close()
	var values []string
	for rows.Next() {
		var value string
		check(rows.Scan(&value))
		values = append(values, value)
	}
	check(rows.Err())
	return values
}

func (db *database) count(table string) (rows int) {
	check(db.QueryRow("SELECT count(*) FROM " + table).Scan(&rows))
	return rows
}

// run runs rewrite-sql on the database.
func (db *database) run(args ...string) outcome {
	return process(product, append(args, "--db", db.address, "--strict")...)
}

func (db *database) load(folder string) {
	db.run("load", folder, "--no-header")
	if db.engine == "postgres" {
		db.exec("VACUUM ANALYZE")
	}
}

// settle lets PostgreSQL finish the writing that one measurement would leave to the next.
func (db *database) settle() {
	if db.engine == "postgres" {
		db.exec("VACUUM", "CHECKPOINT")
	}
}

func (db *database) results() []string {
	if db.engine == "postgres" {
		return db.column("SELECT 'entailed.' || tablename FROM pg_tables WHERE schemaname = 'entailed' ORDER BY 1")
	}
	return db.column("SELECT name FROM sqlite_master WHERE type = 'table' AND name GLOB 'entailed_*' ORDER BY 1")
}

// firstRun drops the results and makes them again.
func (db *database) firstRun(args ...string) outcome {
	for _, table := range db.results() {
		db.exec("DROP TABLE " + table)
	}
	db.settle()
	return db.run(append([]string{"materialize"}, args...)...)
}

// floor times a copy of the finished results, and counts their rows.
func (db *database) floor() (seconds float64, rows int) {
	tables := db.results()
	for _, table := range tables {
		rows += db.count(table)
	}
	db.settle()
	start := time.Now()
	db.exec("BEGIN")
	for i, table := range tables {
		db.exec(fmt.Sprintf("CREATE TABLE copy_%d AS SELECT * FROM %s", i, table))
	}
	db.exec("COMMIT")
	seconds = time.Since(start).Seconds()
	for i := range tables {
		db.exec(fmt.Sprint("DROP TABLE copy_", i))
	}
	return seconds, rows
}

// script times a file of SQL, run by psql or by the SQLite that we are built with.
func (db *database) script(path string) (seconds float64) {
	if db.engine == "postgres" {
		return process("psql", "--no-psqlrc", "--set=ON_ERROR_STOP=1", "--file", path, db.address).seconds
	}
	start := time.Now()
	db.exec(read(path))
	return time.Since(start).Seconds()
}

// oneIn returns a condition on the rows of a table t that one in n meets, and at each call, others.
func (db *database) oneIn(n int) string {
	db.changes++
	if db.engine == "postgres" {
		return fmt.Sprintf("abs(hashtextextended(CAST(t AS text), %d) %% %d) = 0", db.changes, n)
	}
	return fmt.Sprintf("(rowid * 7919 + %d) %% %d = 0", db.changes*131, n)
}

// megabytes returns the space that the database's tables and indexes take.
func (db *database) megabytes() (size float64) {
	query := "SELECT (page_count - freelist_count) * page_size / 1e6 FROM pragma_page_count, pragma_freelist_count, pragma_page_size"
	if db.engine == "postgres" {
		query = "SELECT coalesce(sum(pg_total_relation_size(oid)), 0) / 1e6 FROM pg_class WHERE relkind = 'r' AND oid >= 16384"
	}
	check(db.QueryRow(query).Scan(&size))
	return size
}

func (db *database) deleteRow(table string, position int) {
	address := db.either("ctid", "rowid")
	db.exec(fmt.Sprintf("DELETE FROM %[1]s WHERE %[2]s = (SELECT %[2]s FROM %[1]s ORDER BY 1 LIMIT 1 OFFSET %[3]d)", table, address, position))
}

// upTo returns a WITH clause for the table n (i) of the numbers from 1.
func upTo(last int) string {
	return fmt.Sprintf("WITH RECURSIVE n (i) AS (SELECT CAST(1 AS bigint) UNION ALL SELECT i + 1 FROM n WHERE i < %d)", last)
}
