-- +goose Up
CREATE TABLE rewrite_sql_runs (
  id INTEGER PRIMARY KEY,
  target TEXT NOT NULL,
  holder TEXT NOT NULL,
  started_at TEXT NOT NULL,
  finished_at TEXT,
  outcome TEXT NOT NULL,
  message TEXT NOT NULL DEFAULT '',
  rules_hash TEXT NOT NULL,
  complete BOOLEAN NOT NULL
);

CREATE TABLE rewrite_sql_changes (
  run_id INTEGER NOT NULL REFERENCES rewrite_sql_runs ON DELETE CASCADE,
  relation TEXT NOT NULL,
  rows_added INTEGER NOT NULL,
  rows_removed INTEGER NOT NULL,
  PRIMARY KEY (run_id, relation)
);

CREATE TABLE rewrite_sql_predicates (
  target TEXT NOT NULL,
  relation TEXT NOT NULL,
  predicate TEXT NOT NULL
);

CREATE TABLE rewrite_sql_programs (
  target TEXT PRIMARY KEY,
  key TEXT NOT NULL,
  program TEXT NOT NULL
);

-- +goose Down
DROP TABLE rewrite_sql_programs;
DROP TABLE rewrite_sql_predicates;
DROP TABLE rewrite_sql_changes;
DROP TABLE rewrite_sql_runs;
