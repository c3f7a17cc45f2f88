-- These hold names and times alone. Whatever comes from the sources' rows is in tables that only the job can read.

-- +goose Up
CREATE TABLE rewrite_sql.upkeep (
  target text PRIMARY KEY,
  run_id bigint NOT NULL,
  ledger_hash text NOT NULL,
  failed_mergings integer NOT NULL
);

CREATE TABLE rewrite_sql.captures (
  target text NOT NULL,
  source text NOT NULL,
  log text NOT NULL,
  epoch text NOT NULL
);
ALTER TABLE rewrite_sql.captures REPLICA IDENTITY FULL;

CREATE TABLE rewrite_sql.notices (
  target text NOT NULL,
  relation text NOT NULL
);
ALTER TABLE rewrite_sql.notices REPLICA IDENTITY FULL;

-- A trigger calls this when anything but an incremental run writes to a table that such runs rely on.
-- +goose StatementBegin
CREATE FUNCTION rewrite_sql.notice_edit() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  INSERT INTO rewrite_sql.notices VALUES (TG_ARGV[0], format('%I.%I', TG_TABLE_SCHEMA, TG_TABLE_NAME));
  RETURN NULL;
END $$;
-- +goose StatementEnd
GRANT EXECUTE ON FUNCTION rewrite_sql.notice_edit() TO PUBLIC;

-- They are shared as those of format 2 are.
-- +goose StatementBegin
DO $$
DECLARE
  shared name;
BEGIN
  FOREACH shared IN ARRAY ARRAY['upkeep', 'captures', 'notices'] LOOP
    EXECUTE format('GRANT SELECT, INSERT, UPDATE, DELETE ON rewrite_sql.%I TO PUBLIC', shared);
    EXECUTE format('CREATE TRIGGER check_writer BEFORE INSERT OR UPDATE OR DELETE ON rewrite_sql.%I FOR EACH ROW '
      'WHEN (NOT has_table_privilege(CAST(%L AS regclass), ''TRUNCATE'')) EXECUTE FUNCTION rewrite_sql.check_writer()',
      shared, 'rewrite_sql.' || shared);
  END LOOP;
END $$;
-- +goose StatementEnd

-- +goose Down
DROP FUNCTION rewrite_sql.notice_edit() CASCADE;
DROP TABLE rewrite_sql.notices, rewrite_sql.captures, rewrite_sql.upkeep;
