//go:build cgo

// Percent-encoding, as a key has it in an IRI template. Plain SQL can do the same, but takes longer
// to look at a key than to write its row.

#include "sqliteext.h"

// is_reserved is true of the ASCII characters other than letters, digits and -._~
static inline int is_reserved(unsigned char c) {
  int is_letter = (unsigned)((c | 0x20) - 'a') < 26, is_digit = (unsigned)(c - '0') < 10;
  return !(is_letter | is_digit | (c >= 0x80) | (c == '-') | (c == '.') | (c == '_') | (c == '~'));
}

static void percent_encoded(sqlite3_context *context, int count, sqlite3_value **args) {
  const unsigned char *text = sqlite3_value_text(args[0]);
  unsigned long long length = 0, reserved = 0;
  for (; text && text[length]; length++) reserved += is_reserved(text[length]);
  if (reserved == 0) {
    sqlite3_result_value(context, args[0]);
    return;
  }
  char *encoded = sqlite3_malloc64(length + 2 * reserved), *end = encoded;
  if (!encoded) {
    sqlite3_result_error_nomem(context);
    return;
  }
  for (; *text; text++) {
    if (is_reserved(*text)) {
      *end++ = '%';
      *end++ = "0123456789ABCDEF"[*text >> 4];
      *end++ = "0123456789ABCDEF"[*text & 15];
    } else {
      *end++ = *text;
    }
  }
  sqlite3_result_text64(context, encoded, end - encoded, sqlite3_free, SQLITE_UTF8);
}

int rewritesql_add_percent_encoding(sqlite3 *db) {
  if (rewritesql_compiles(db, "SELECT rewrite_sql_percent_encoded('')")) return SQLITE_OK;
  return sqlite3_create_function(db, "rewrite_sql_percent_encoded", 1, SQLITE_UTF8 | SQLITE_DETERMINISTIC, 0, percent_encoded, 0, 0);
}
