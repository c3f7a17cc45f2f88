SET LOCAL citus.enable_repartitioned_insert_select = on;
SET LOCAL citus.multi_shard_modify_mode = sequential;
SET LOCAL citus.override_table_visibility = off;
CREATE SCHEMA work;
CREATE UNLOGGED TABLE work._result (c1 integer, PRIMARY KEY (c1));
DO $$
BEGIN PERFORM create_distributed_table('work._result', 'c1'); END
$$;
INSERT INTO work._result
-- result(X) :- offered(X, Y, Z), takes(X, Y), student(X).    test.dlgp:1
SELECT s.c1
FROM takes AS t
JOIN student AS s ON s.c1 = t.c1
JOIN offered AS o ON o.c1 = s.c1 AND o.c2 = t.c2
ON CONFLICT DO NOTHING;
