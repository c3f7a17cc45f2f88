-- +goose Up
CREATE TABLE rewrite_sql_targets (
  target TEXT PRIMARY KEY,
  mappings_hash TEXT NOT NULL
);

CREATE TABLE rewrite_sql_sources (
  target TEXT NOT NULL,
  predicate TEXT NOT NULL,
  input TEXT NOT NULL
);

CREATE TABLE rewrite_sql_drops (
  target TEXT NOT NULL,
  run_id INTEGER NOT NULL,
  relation TEXT NOT NULL,
  PRIMARY KEY (run_id, relation)
);

-- +goose Down
DROP TABLE rewrite_sql_drops;
DROP TABLE rewrite_sql_sources;
DROP TABLE rewrite_sql_targets;
