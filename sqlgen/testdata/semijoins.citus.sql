SET LOCAL citus.enable_repartitioned_insert_select = on;
SET LOCAL citus.multi_shard_modify_mode = sequential;
SET LOCAL citus.override_table_visibility = off;
CREATE SCHEMA work;
CREATE UNLOGGED TABLE work._result_step (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result_step', 'c2'); END
$$;
INSERT INTO work._result_step
-- result(X) :- takes(X, Y), student(X), course(Y).    test.dlgp:1
SELECT s.c1, t.c2
FROM takes AS t
JOIN student AS s ON s.c1 = t.c1
ON CONFLICT DO NOTHING;
ANALYZE work._result_step;
CREATE UNLOGGED TABLE work._result (c1 integer, PRIMARY KEY (c1));
DO $$
BEGIN PERFORM create_distributed_table('work._result', 'c1'); END
$$;
INSERT INTO work._result
-- result(X) :- takes(X, Y), student(X), course(Y).    test.dlgp:1
SELECT r.c1
FROM work._result_step AS r
JOIN course AS c ON c.c1 = r.c2
ON CONFLICT DO NOTHING;
