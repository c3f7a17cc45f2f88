SET LOCAL citus.enable_repartitioned_insert_select = on;
SET LOCAL citus.multi_shard_modify_mode = sequential;
SET LOCAL citus.override_table_visibility = off;
CREATE SCHEMA work;
CREATE UNLOGGED TABLE work._result_step (holds integer, PRIMARY KEY (holds));
DO $$
BEGIN PERFORM create_reference_table('work._result_step'); END
$$;
INSERT INTO work._result_step
-- result(X) :- student(X), alarm(Y).    test.dlgp:1
SELECT DISTINCT 1
FROM alarm AS a
ON CONFLICT DO NOTHING;
CREATE UNLOGGED TABLE work._result (c1 integer, PRIMARY KEY (c1));
DO $$
BEGIN PERFORM create_distributed_table('work._result', 'c1'); END
$$;
INSERT INTO work._result
-- result(X) :- student(X), alarm(Y).    test.dlgp:1
SELECT s.c1
FROM student AS s
CROSS JOIN work._result_step AS r
ON CONFLICT DO NOTHING;
