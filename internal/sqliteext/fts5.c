//go:build cgo

// A module that reads FTS5 tables where SQLite was built without FTS5. Such a table keeps its rows
// in an ordinary one, beside the full-text index. The module reads that, and refuses what needs the index.

#include <stdlib.h>

#include "_cgo_export.h"

#define NEEDS_FTS5 "this build can only read the rows of an FTS5 table: to search or change one, build with -tags sqlite_fts5"

// The ways to read a table.
enum { SCAN, LOOK_UP, WAYS };

typedef struct {
  sqlite3_vtab base;
  sqlite3 *db;
  int columns; // the hidden ones come after these
  char *queries[WAYS]; // each gives the rowid, and then the columns
} table;

typedef struct {
  sqlite3_vtab_cursor base;
  sqlite3_stmt *statements[WAYS];
  sqlite3_stmt *row; // null at the end
} cursor;

static int fail(sqlite3_vtab *t, int code, const char *message) {
  sqlite3_free(t->zErrMsg);
  t->zErrMsg = sqlite3_mprintf("%s", message);
  return code;
}

static int disconnect(sqlite3_vtab *base) {
  table *t = (table *)base;
  for (int way = 0; way < WAYS; way++) free(t->queries[way]);
  sqlite3_free(base->zErrMsg);
  free(t);
  return SQLITE_OK;
}

static int connect(sqlite3 *db, void *unused, int argc, const char *const *argv, sqlite3_vtab **made, char **error) {
  table *t = calloc(1, sizeof *t);
  if (!t) return SQLITE_NOMEM;
  char *declaration = 0;
  t->db = db;
  t->columns = rewritesqlDescribeFTS5(argc, (char **)argv, &declaration, &t->queries[SCAN], &t->queries[LOOK_UP]);
  int code = declaration ? sqlite3_declare_vtab(db, declaration) : SQLITE_ERROR;
  free(declaration);
  if (code != SQLITE_OK) {
    *error = sqlite3_mprintf("the FTS5 table %s does not keep its text, so its rows cannot be read", argv[2]);
    disconnect(&t->base);
    return code;
  }
  *made = &t->base;
  return SQLITE_OK;
}

static int create(sqlite3 *db, void *unused, int argc, const char *const *argv, sqlite3_vtab **made, char **error) {
  *error = sqlite3_mprintf("%s", NEEDS_FTS5);
  return SQLITE_ERROR;
}

static int destroy(sqlite3_vtab *base) { return fail(base, SQLITE_ERROR, NEEDS_FTS5); }

static int best_index(sqlite3_vtab *base, sqlite3_index_info *plan) {
  plan->idxNum = SCAN;
  plan->estimatedCost = plan->estimatedRows = 1000000;
  for (int i = 0; i < plan->nConstraint; i++) {
    int column = plan->aConstraint[i].iColumn, op = plan->aConstraint[i].op;
    if (op == SQLITE_INDEX_CONSTRAINT_MATCH || column >= ((table *)base)->columns) return fail(base, SQLITE_ERROR, NEEDS_FTS5);
    int is_rowid = column < 0 && op == SQLITE_INDEX_CONSTRAINT_EQ && plan->aConstraint[i].usable;
    if (is_rowid && plan->idxNum == SCAN) {
      plan->idxNum = LOOK_UP;
      plan->estimatedCost = plan->estimatedRows = 1;
      plan->aConstraintUsage[i].argvIndex = 1;
    }
  }
  return SQLITE_OK;
}

static int open_cursor(sqlite3_vtab *base, sqlite3_vtab_cursor **made) {
  *made = calloc(1, sizeof(cursor));
  return *made ? SQLITE_OK : SQLITE_NOMEM;
}

static int close_cursor(sqlite3_vtab_cursor *base) {
  for (int way = 0; way < WAYS; way++) sqlite3_finalize(((cursor *)base)->statements[way]);
  free(base);
  return SQLITE_OK;
}

static int next(sqlite3_vtab_cursor *base) {
  cursor *c = (cursor *)base;
  int code = sqlite3_step(c->row);
  if (code == SQLITE_ROW) return SQLITE_OK;
  c->row = 0;
  return code == SQLITE_DONE ? SQLITE_OK : fail(base->pVtab, code, sqlite3_errmsg(((table *)base->pVtab)->db));
}

static int filter(sqlite3_vtab_cursor *base, int way, const char *unused, int argc, sqlite3_value **argv) {
  cursor *c = (cursor *)base;
  table *t = (table *)base->pVtab;
  int code = c->statements[way] ? sqlite3_reset(c->statements[way]) : sqlite3_prepare_v2(t->db, t->queries[way], -1, &c->statements[way], 0);
  if (code == SQLITE_OK && way == LOOK_UP) code = sqlite3_bind_value(c->statements[way], 1, argv[0]);
  if (code != SQLITE_OK) return fail(&t->base, code, sqlite3_errmsg(t->db));
  c->row = c->statements[way];
  return next(base);
}

static int at_end(sqlite3_vtab_cursor *base) { return !((cursor *)base)->row; }

static int column(sqlite3_vtab_cursor *base, sqlite3_context *context, int i) {
  if (i >= ((table *)base->pVtab)->columns) return fail(base->pVtab, SQLITE_ERROR, NEEDS_FTS5);
  sqlite3_result_value(context, sqlite3_column_value(((cursor *)base)->row, i + 1));
  return SQLITE_OK;
}

static int rowid(sqlite3_vtab_cursor *base, long long *id) {
  *id = sqlite3_column_int64(((cursor *)base)->row, 0);
  return SQLITE_OK;
}

static const sqlite3_module module = {
    .iVersion = 1,
    .xCreate = create,
    .xConnect = connect,
    .xBestIndex = best_index,
    .xDisconnect = disconnect,
    .xDestroy = destroy,
    .xOpen = open_cursor,
    .xClose = close_cursor,
    .xFilter = filter,
    .xNext = next,
    .xEof = at_end,
    .xColumn = column,
    .xRowid = rowid,
};

static void needs_fts5(sqlite3_context *context, int count, sqlite3_value **args) { sqlite3_result_error(context, NEEDS_FTS5, -1); }

// Whichever module is there, this one or the real one, comes with the function fts5_source_id.
int rewritesql_add_fts5(sqlite3 *db) {
  if (rewritesql_compiles(db, "SELECT fts5_source_id()")) return SQLITE_OK;
  int code = sqlite3_create_module(db, "fts5", &module, 0);
  return code != SQLITE_OK ? code : sqlite3_create_function(db, "fts5_source_id", 0, SQLITE_UTF8, 0, needs_fts5, 0, 0);
}
