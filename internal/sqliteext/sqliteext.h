#pragma once

#include "api.h"

// rewritesql_compiles reports whether the connection has all that a statement needs.
static inline int rewritesql_compiles(sqlite3 *db, const char *sql) {
  sqlite3_stmt *statement = 0;
  int code = sqlite3_prepare_v2(db, sql, -1, &statement, 0);
  sqlite3_finalize(statement);
  return code == SQLITE_OK;
}

// Each of these returns one of SQLite's result codes.
int rewritesql_add_maths(sqlite3 *db);
int rewritesql_add_checksum(sqlite3 *db);
int rewritesql_add_fts5(sqlite3 *db);
int rewritesql_add_percent_encoding(sqlite3 *db);
