//go:build cgo

// An aggregate that gives the number of rows and the sum of their 64-bit hashes. SQLite has no hash of its own.

#include "sqliteext.h"
#include <string.h>

typedef unsigned long long word;

typedef struct {
  word rows, sum;
} totals;

// mixed takes a word into a hash, by the steps of SplitMix64.
static inline word mixed(word hash, word next) {
  hash = (hash ^ next) + 0x9e3779b97f4a7c15;
  hash = (hash ^ (hash >> 30)) * 0xbf58476d1ce4e5b9;
  hash = (hash ^ (hash >> 27)) * 0x94d049bb133111eb;
  return hash ^ (hash >> 31);
}

static word with_value(word hash, sqlite3_value *value) {
  int type = sqlite3_value_type(value);
  word next = 0;
  if (type == SQLITE_INTEGER) return mixed(mixed(hash, type), sqlite3_value_int64(value));
  if (type == SQLITE_FLOAT) {
    double number = sqlite3_value_double(value);
    memcpy(&next, &number, sizeof next);
    return mixed(mixed(hash, type), next);
  }
  const unsigned char *bytes = sqlite3_value_blob(value);
  word length = bytes ? sqlite3_value_bytes(value) : 0;
  hash = mixed(hash, length << 3 | type);
  for (; length >= sizeof next; length -= sizeof next, bytes += sizeof next) {
    memcpy(&next, bytes, sizeof next);
    hash = mixed(hash, next);
  }
  next = 0;
  while (length > 0) next = next << 8 | bytes[--length];
  return mixed(hash, next);
}

static void add_row(sqlite3_context *context, int count, sqlite3_value **args) {
  totals *so_far = sqlite3_aggregate_context(context, sizeof(totals));
  if (!so_far) {
    sqlite3_result_error_nomem(context);
    return;
  }
  word hash = 0;
  for (int i = 0; i < count; i++) hash = with_value(hash, args[i]);
  so_far->rows++;
  so_far->sum += hash;
}

static void give_totals(sqlite3_context *context) {
  totals *all = sqlite3_aggregate_context(context, sizeof(totals));
  char *text = all ? sqlite3_mprintf("%llu %llx", all->rows, all->sum) : 0;
  if (!text) {
    sqlite3_result_error_nomem(context);
    return;
  }
  sqlite3_result_text64(context, text, strlen(text), sqlite3_free, SQLITE_UTF8);
}

int rewritesql_add_checksum(sqlite3 *db) {
  if (rewritesql_compiles(db, "SELECT rewrite_sql_checksum('')")) return SQLITE_OK;
  return sqlite3_create_function(db, "rewrite_sql_checksum", -1, SQLITE_UTF8 | SQLITE_DETERMINISTIC, 0, 0, add_row, give_totals);
}
