//go:build cgo

// Sums of the 64-bit hashes of rows, by which tables are compared without sorting them. SQLite has no hash of its own.
//
//   rewrite_sql_checksum(values)        gives the number of rows and the sum of their hashes.
//   rewrite_sql_clear_balance()         sets each of the connection's buckets to zero.
//   rewrite_sql_balance(count, values)  adds each hash, times a signed count, to a bucket that the hash picks.
//                                       It gives the number of buckets that are then not zero.
//   rewrite_sql_is_unbalanced(values)   tests whether a row's bucket is one of those.

#include "sqliteext.h"
#include <stdlib.h>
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

static word hash_of(int count, sqlite3_value **values) {
  word hash = 0;
  for (int i = 0; i < count; i++) hash = with_value(hash, values[i]);
  return hash;
}

static void add_row(sqlite3_context *context, int count, sqlite3_value **args) {
  totals *so_far = sqlite3_aggregate_context(context, sizeof(totals));
  if (!so_far) {
    sqlite3_result_error_nomem(context);
    return;
  }
  so_far->rows++;
  so_far->sum += hash_of(count, args);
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

enum { BUCKETS = 1 << 18 };

// balance belongs to a connection.
typedef struct {
  word sums[BUCKETS];
  // bits has one for each sum that is not zero. Unlike the sums, it fits the processor's cache.
  unsigned char bits[BUCKETS / 8];
} balance;

static void clear_balance(sqlite3_context *context, int count, sqlite3_value **args) {
  memset(sqlite3_user_data(context), 0, sizeof(balance));
  sqlite3_result_int64(context, 0);
}

static void add_to_bucket(sqlite3_context *context, int count, sqlite3_value **args) {
  if (count == 0) return;
  balance *own = sqlite3_user_data(context);
  word hash = hash_of(count - 1, args + 1);
  own->sums[hash % BUCKETS] += mixed(hash, 0) * sqlite3_value_int64(args[0]);
}

static void give_balance(sqlite3_context *context) {
  balance *own = sqlite3_user_data(context);
  word unbalanced = 0;
  memset(own->bits, 0, sizeof own->bits);
  for (int i = 0; i < BUCKETS; i++) {
    if (own->sums[i] == 0) continue;
    own->bits[i / 8] |= 1 << i % 8;
    unbalanced++;
  }
  sqlite3_result_int64(context, unbalanced);
}

static void is_unbalanced(sqlite3_context *context, int count, sqlite3_value **args) {
  balance *own = sqlite3_user_data(context);
  word i = hash_of(count, args) % BUCKETS;
  sqlite3_result_int64(context, own->bits[i / 8] >> i % 8 & 1);
}

int rewritesql_add_checksum(sqlite3 *db) {
  if (rewritesql_compiles(db, "SELECT rewrite_sql_checksum('')")) return SQLITE_OK;
  balance *own = calloc(1, sizeof *own);
  if (!own) return SQLITE_NOMEM;
  // SQLite frees it with the connection, or at once if this fails.
  int code = sqlite3_create_function_v2(db, "rewrite_sql_balance", -1, SQLITE_UTF8, own, 0, add_to_bucket, give_balance, free);
  if (code == SQLITE_OK) code = sqlite3_create_function(db, "rewrite_sql_clear_balance", 0, SQLITE_UTF8, own, clear_balance, 0, 0);
  if (code == SQLITE_OK) code = sqlite3_create_function(db, "rewrite_sql_is_unbalanced", -1, SQLITE_UTF8, own, is_unbalanced, 0, 0);
  if (code == SQLITE_OK) code = sqlite3_create_function(db, "rewrite_sql_checksum", -1, SQLITE_UTF8, 0, 0, add_row, give_totals);
  return code;
}
