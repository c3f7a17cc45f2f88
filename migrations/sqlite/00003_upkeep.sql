-- +goose Up
CREATE TABLE rewrite_sql_upkeep (
  target TEXT PRIMARY KEY,
  run_id INTEGER NOT NULL,
  ledger_hash TEXT NOT NULL,
  failed_mergings INTEGER NOT NULL
);

CREATE TABLE rewrite_sql_captures (
  target TEXT NOT NULL,
  source TEXT NOT NULL,
  log TEXT NOT NULL,
  epoch TEXT NOT NULL
);

CREATE TABLE rewrite_sql_notices (
  target TEXT NOT NULL,
  relation TEXT NOT NULL,
  PRIMARY KEY (target, relation)
) WITHOUT ROWID;

-- +goose Down
DROP TABLE rewrite_sql_notices;
DROP TABLE rewrite_sql_captures;
DROP TABLE rewrite_sql_upkeep;
