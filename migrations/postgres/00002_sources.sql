-- No table of format 1 is altered, so that a role that does not own those can upgrade too.

-- +goose Up
CREATE TABLE rewrite_sql.targets (
  target text PRIMARY KEY,
  mappings_hash text NOT NULL
);

CREATE TABLE rewrite_sql.sources (
  target text NOT NULL,
  predicate text NOT NULL,
  input text NOT NULL
);
ALTER TABLE rewrite_sql.sources REPLICA IDENTITY FULL;

CREATE TABLE rewrite_sql.drops (
  target text NOT NULL,
  run_id bigint NOT NULL,
  relation text NOT NULL,
  PRIMARY KEY (run_id, relation)
);

-- Jobs of several roles share these tables, whichever role made them. So they are granted to PUBLIC,
-- which USAGE on the schema narrows, and a trigger keeps a role to the targets that it may publish into.
-- Row security would do the same, but pg_dump refuses such tables to all but their owner.

-- +goose StatementBegin
CREATE FUNCTION rewrite_sql.check_writer() RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  written record;
  target_name text;
BEGIN
  -- The owner, and a role with a grant of its own, may write any row.
  IF EXISTS (
    SELECT 1 FROM pg_class AS c, aclexplode(c.relacl) AS g
    WHERE c.oid = TG_RELID AND g.privilege_type = TG_OP AND g.grantee <> 0 AND pg_has_role(g.grantee, 'USAGE')
  ) THEN
    RETURN coalesce(NEW, OLD);
  END IF;

  FOR written IN SELECT (OLD).* WHERE TG_OP <> 'INSERT' UNION ALL SELECT (NEW).* WHERE TG_OP <> 'DELETE' LOOP
    IF TG_TABLE_NAME = 'changes' THEN
      SELECT target INTO target_name FROM rewrite_sql.runs WHERE id = written.run_id;
    ELSE
      target_name := written.target;
    END IF;
    IF NOT has_schema_privilege('rewrite_sql', 'CREATE') OR NOT coalesce(
      (SELECT has_schema_privilege(oid, 'CREATE') FROM pg_namespace WHERE nspname = target_name),
      has_database_privilege(current_database(), 'CREATE'))
    THEN
      RAISE insufficient_privilege USING MESSAGE = format(
        'permission denied for the history of %1$s: the role needs CREATE on the schemas %1$s and rewrite_sql', target_name);
    END IF;
  END LOOP;
  RETURN coalesce(NEW, OLD);
END $$;
-- +goose StatementEnd

-- +goose StatementBegin
DO $$
DECLARE
  shared name;
BEGIN
  FOR shared IN
    SELECT relname FROM pg_class
    WHERE relnamespace = CAST('rewrite_sql' AS regnamespace) AND pg_has_role(relowner, 'USAGE')
      AND relname IN ('runs', 'changes', 'predicates', 'programs', 'targets', 'sources', 'drops', 'version')
  LOOP
    EXECUTE format('GRANT SELECT ON rewrite_sql.%I TO PUBLIC', shared);
    CONTINUE WHEN shared = 'version';
    EXECUTE format('GRANT INSERT, UPDATE, DELETE ON rewrite_sql.%I TO PUBLIC', shared);
    -- A role that may empty the table is spared the check, which is slow over the rows of a large ontology.
    EXECUTE format('CREATE TRIGGER check_writer BEFORE INSERT OR UPDATE OR DELETE ON rewrite_sql.%I FOR EACH ROW '
      'WHEN (NOT has_table_privilege(CAST(%L AS regclass), ''TRUNCATE'')) EXECUTE FUNCTION rewrite_sql.check_writer()',
      shared, 'rewrite_sql.' || shared);
  END LOOP;
END $$;
-- +goose StatementEnd

-- +goose Down
REVOKE ALL ON rewrite_sql.runs, rewrite_sql.changes, rewrite_sql.predicates, rewrite_sql.programs, rewrite_sql.version FROM PUBLIC;
DROP FUNCTION rewrite_sql.check_writer() CASCADE;
DROP TABLE rewrite_sql.drops, rewrite_sql.sources, rewrite_sql.targets;
