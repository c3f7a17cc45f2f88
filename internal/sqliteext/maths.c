//go:build cgo

// The functions of https://sqlite.org/lang_mathfunc.html. They come from the C library, as SQLite's
// own do, so that a stored or indexed value is the same to the last bit.

#include <math.h>
#include <stdio.h>

#include "sqliteext.h"

#define PI 3.14159265358979323846

static double pi(void) { return PI; }
static double degrees(double x) { return x * (180 / PI); }
static double radians(double x) { return x * (PI / 180); }

// SQLite turns NaN into NULL.
static double positive_log(double x) { return x > 0 ? log(x) : NAN; }
static double positive_log2(double x) { return x > 0 ? log2(x) : NAN; }
static double positive_log10(double x) { return x > 0 ? log10(x) : NAN; }
static double log_to_base(double base, double x) { return base > 1 ? positive_log(x) / log(base) : NAN; }

typedef struct {
  const char *name;
  double (*constant)(void);
  double (*unary)(double);
  double (*binary)(double, double);
  int keeps_integers;
} function;

static const function functions[] = {
    {"pi", .constant = pi},
    {"ceil", .unary = ceil, .keeps_integers = 1},
    {"ceiling", .unary = ceil, .keeps_integers = 1},
    {"floor", .unary = floor, .keeps_integers = 1},
    {"trunc", .unary = trunc, .keeps_integers = 1},
    {"ln", .unary = positive_log},
    {"log", .unary = positive_log10},
    {"log10", .unary = positive_log10},
    {"log2", .unary = positive_log2},
    {"exp", .unary = exp},
    {"sqrt", .unary = sqrt},
    {"degrees", .unary = degrees},
    {"radians", .unary = radians},
    {"sin", .unary = sin},
    {"cos", .unary = cos},
    {"tan", .unary = tan},
    {"asin", .unary = asin},
    {"acos", .unary = acos},
    {"atan", .unary = atan},
    {"sinh", .unary = sinh},
    {"cosh", .unary = cosh},
    {"tanh", .unary = tanh},
    {"asinh", .unary = asinh},
    {"acosh", .unary = acosh},
    {"atanh", .unary = atanh},
    {"log", .binary = log_to_base},
    {"pow", .binary = pow},
    {"power", .binary = pow},
    {"mod", .binary = fmod},
    {"atan2", .binary = atan2},
};

// call gives NULL if an argument is not a number.
static void call(sqlite3_context *context, int count, sqlite3_value **args) {
  const function *f = sqlite3_user_data(context);
  double x[2] = {0, 0};
  for (int i = 0; i < count; i++) {
    int type = sqlite3_value_numeric_type(args[i]);
    if (type == SQLITE_INTEGER && f->keeps_integers) {
      sqlite3_result_value(context, args[i]);
      return;
    }
    if (type != SQLITE_INTEGER && type != SQLITE_FLOAT) return;
    x[i] = sqlite3_value_double(args[i]);
  }
  sqlite3_result_double(context, f->binary ? f->binary(x[0], x[1]) : f->unary ? f->unary(x[0]) : f->constant());
}

int rewritesql_add_maths(sqlite3 *db) {
  static const char *const arguments[] = {"", "1", "1, 1"};
  const int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS;
  for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
    const function *f = &functions[i];
    int arity = f->binary ? 2 : f->unary ? 1 : 0;
    char trial[64];
    snprintf(trial, sizeof trial, "SELECT %s(%s)", f->name, arguments[arity]);
    if (rewritesql_compiles(db, trial)) continue;
    int code = sqlite3_create_function(db, f->name, arity, flags, (void *)f, call, 0, 0);
    if (code != SQLITE_OK) return code;
  }
  return SQLITE_OK;
}
