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
