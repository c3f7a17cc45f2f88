SET LOCAL citus.enable_repartitioned_insert_select = on;
SET LOCAL citus.multi_shard_modify_mode = sequential;
SET LOCAL citus.override_table_visibility = off;
CREATE SCHEMA work;
CREATE UNLOGGED TABLE work._result (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result', 'c1'); END
$$;
INSERT INTO work._result
-- result(X, Y) :- edge_t(X, Y).
SELECT e.c1, e.c2
FROM edge_t AS e
ON CONFLICT DO NOTHING;
CREATE UNLOGGED TABLE work._result_moved (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result_moved', 'c2'); END
$$;
CREATE UNLOGGED TABLE work._result_delta (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result_delta', 'c1'); END
$$;
CREATE UNLOGGED TABLE work._result_next (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result_next', 'c1'); END
$$;
ANALYZE work._result;
CREATE UNLOGGED TABLE work._result_moved_delta (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result_moved_delta', 'c2'); END
$$;
CREATE UNLOGGED TABLE work._result_moved_next (c1 integer, c2 integer, PRIMARY KEY (c1, c2));
DO $$
BEGIN PERFORM create_distributed_table('work._result_moved_next', 'c2'); END
$$;
ANALYZE work._result_moved;
INSERT INTO work._result_next
-- result(X, Z) :- result_moved(X, Y), edge_t(Y, Z).
SELECT r.c1, e.c2
FROM work._result_moved AS r
JOIN edge_t AS e ON e.c1 = r.c2
ON CONFLICT DO NOTHING;
DELETE FROM work._result_next AS n USING work._result AS a WHERE n.c1 = a.c1 AND n.c2 = a.c2;
INSERT INTO work._result_moved_next
-- result_moved(X1, X2) :- result(X1, X2).
SELECT r.c1, r.c2
FROM work._result AS r
ON CONFLICT DO NOTHING;
DELETE FROM work._result_moved_next AS n USING work._result_moved AS a WHERE n.c1 = a.c1 AND n.c2 = a.c2;
-- in each round
DELETE FROM work._result_delta;
INSERT INTO work._result_delta SELECT c1, c2 FROM work._result_next;
INSERT INTO work._result SELECT c1, c2 FROM work._result_next;
DELETE FROM work._result_next;
DELETE FROM work._result_moved_delta;
INSERT INTO work._result_moved_delta SELECT c1, c2 FROM work._result_moved_next;
INSERT INTO work._result_moved SELECT c1, c2 FROM work._result_moved_next;
DELETE FROM work._result_moved_next;
INSERT INTO work._result_next
-- result(X, Z) :- result_moved(X, Y), edge_t(Y, Z).
SELECT r.c1, e.c2
FROM work._result_moved_delta AS r
JOIN edge_t AS e ON e.c1 = r.c2
ON CONFLICT DO NOTHING;
DELETE FROM work._result_next AS n USING work._result AS a WHERE n.c1 = a.c1 AND n.c2 = a.c2;
INSERT INTO work._result_moved_next
-- result_moved(X1, X2) :- result(X1, X2).
SELECT r.c1, r.c2
FROM work._result_delta AS r
ON CONFLICT DO NOTHING;
DELETE FROM work._result_moved_next AS n USING work._result_moved AS a WHERE n.c1 = a.c1 AND n.c2 = a.c2;
ANALYZE work._result_moved;
