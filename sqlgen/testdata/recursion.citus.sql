SET LOCAL citus.enable_repartitioned_insert_select = on;
SET LOCAL citus.multi_shard_modify_mode = sequential;
SET LOCAL citus.override_table_visibility = off;
CREATE SCHEMA work;
CREATE UNLOGGED TABLE work._result (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result', 'c1'); END
$$;
INSERT INTO work._result
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:2
-- result(X, Y) :- edge(X, Y).    test.dlgp:1
SELECT e.c1, e.c2
FROM edge AS e
ON CONFLICT DO NOTHING;
CREATE UNLOGGED TABLE work._result_moved (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result_moved', 'c2'); END
$$;
CREATE UNLOGGED TABLE work._result_delta (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result_delta', 'c1'); END
$$;
CREATE UNLOGGED TABLE work._result_moved_delta (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result_moved_delta', 'c2'); END
$$;
INSERT INTO work._result_delta
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:2
-- result(X, Y) :- edge(X, Y).    test.dlgp:1
SELECT r.c1, e.c2
FROM work._result_moved AS r
JOIN edge AS e ON e.c1 = r.c2
ON CONFLICT DO NOTHING;
DELETE FROM work._result_delta AS found USING work._result AS known WHERE found.c1 = known.c1 AND found.c2 = known.c2;
INSERT INTO work._result
SELECT c1, c2
FROM work._result_delta
ON CONFLICT DO NOTHING;
INSERT INTO work._result_moved_delta
-- result_moved(X1, X2) :- result(X1, X2).
SELECT r.c1, r.c2
FROM work._result AS r
ON CONFLICT DO NOTHING;
DELETE FROM work._result_moved_delta AS found USING work._result_moved AS known WHERE found.c1 = known.c1 AND found.c2 = known.c2;
INSERT INTO work._result_moved
SELECT c1, c2
FROM work._result_moved_delta
ON CONFLICT DO NOTHING;
DO $$
#variable_conflict use_column
BEGIN
  WHILE EXISTS (SELECT 1 FROM work._result_delta LIMIT 1) OR EXISTS (SELECT 1 FROM work._result_moved_delta LIMIT 1) LOOP
    DELETE FROM work._result_delta;
    INSERT INTO work._result_delta
    -- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:2
    -- result(X, Y) :- edge(X, Y).    test.dlgp:1
    SELECT r.c1, e.c2
    FROM work._result_moved_delta AS r
    JOIN edge AS e ON e.c1 = r.c2
    ON CONFLICT DO NOTHING;
    DELETE FROM work._result_delta AS found USING work._result AS known WHERE found.c1 = known.c1 AND found.c2 = known.c2;
    INSERT INTO work._result
    SELECT c1, c2
    FROM work._result_delta
    ON CONFLICT DO NOTHING;
    DELETE FROM work._result_moved_delta;
    INSERT INTO work._result_moved_delta
    -- result_moved(X1, X2) :- result(X1, X2).
    SELECT r.c1, r.c2
    FROM work._result_delta AS r
    ON CONFLICT DO NOTHING;
    DELETE FROM work._result_moved_delta AS found USING work._result_moved AS known WHERE found.c1 = known.c1 AND found.c2 = known.c2;
    INSERT INTO work._result_moved
    SELECT c1, c2
    FROM work._result_moved_delta
    ON CONFLICT DO NOTHING;
  END LOOP;
END
$$;
ANALYZE work._result_moved;
