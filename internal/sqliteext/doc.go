// Package sqliteext gives a connection of go-sqlite3 what the sqlite3 shell has, and users' databases
// therefore rely on: the maths functions, REGEXP, and reading FTS5 tables. go-sqlite3 has the first and
// the last only under build tags, which a library cannot set for those who import it.
// It adds functions of our own too, named rewrite_sql_…, which no view calls.
package sqliteext
