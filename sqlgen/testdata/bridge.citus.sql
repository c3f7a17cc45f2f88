SET LOCAL citus.enable_repartitioned_insert_select = on;
SET LOCAL citus.multi_shard_modify_mode = sequential;
SET LOCAL citus.override_table_visibility = off;
CREATE SCHEMA work;
CREATE UNLOGGED TABLE work._result_step (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result_step', 'c2'); END
$$;
INSERT INTO work._result_step
-- result(U, P) :- has_role(U, R), role_group(R, G), group_right(G, P).    test.dlgp:1
SELECT h.c1, r.c2
FROM has_role AS h
JOIN role_group AS r ON r.c1 = h.c2
ON CONFLICT DO NOTHING;
ANALYZE work._result_step;
CREATE UNLOGGED TABLE work._result (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result', 'c1'); END
$$;
INSERT INTO work._result
-- result(U, P) :- has_role(U, R), role_group(R, G), group_right(G, P).    test.dlgp:1
SELECT r.c1, g.c2
FROM work._result_step AS r
JOIN group_right AS g ON g.c1 = r.c2
ON CONFLICT DO NOTHING;
