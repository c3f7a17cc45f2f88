SET LOCAL citus.enable_repartitioned_insert_select = on;
SET LOCAL citus.multi_shard_modify_mode = sequential;
SET LOCAL citus.override_table_visibility = off;
CREATE SCHEMA work;
CREATE UNLOGGED TABLE work._result (c1 integer, PRIMARY KEY (c1));
DO $$
BEGIN PERFORM create_distributed_table('work._result', 'c1'); END
$$;
INSERT INTO work._result
-- result(X) :- takes_t(X, Y), student_t(X), offered_r(X, Y, Z).
SELECT s.c1
FROM offered_r AS o
JOIN takes_t AS t ON t.c1 = o.c1 AND t.c2 = o.c2
JOIN student_t AS s ON s.c1 = t.c1
ON CONFLICT DO NOTHING;
