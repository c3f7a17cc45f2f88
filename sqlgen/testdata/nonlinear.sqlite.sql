-- As one statement:

WITH RECURSIVE _rounds (facts, before) AS (
  SELECT json_group_array(json_array(c1, c2)), -1 FROM (
    -- result(X, Y) :- edge(X, Y).    test.dlgp:1
    SELECT DISTINCT e.c1, e.c2
    FROM edge AS e
  )
  UNION ALL
  SELECT (
    WITH _known (c1, c2) AS MATERIALIZED (SELECT value ->> 0, value ->> 1 FROM json_each(_rounds.facts))
    SELECT json_group_array(json_array(c1, c2)) FROM (
      SELECT * FROM _known
      UNION
      -- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
      SELECT t.c1, r2.c2
      FROM takes AS t
      JOIN _known AS r ON r.c1 = t.c2
      JOIN _known AS r2 ON r2.c1 = r.c2
    )
  ), json_array_length(facts)
  FROM _rounds WHERE json_array_length(facts) > before
),
_result (c1, c2) AS (
  SELECT DISTINCT value ->> 0, value ->> 1 FROM (SELECT facts FROM _rounds WHERE json_array_length(facts) = before), json_each(facts)
)
SELECT t.c1, t.c2
FROM _result AS t;

-- In tables:

CREATE TEMP TABLE _result (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result
-- result(X, Y) :- edge(X, Y).    test.dlgp:1
SELECT e.c1, e.c2
FROM edge AS e;
CREATE TEMP TABLE _result_pair (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
CREATE TEMP TABLE _result_delta (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
CREATE TEMP TABLE _result_pair_delta (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
CREATE TEMP TABLE _result_next (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result_delta
-- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
SELECT r2.c2, r.c2
FROM _result AS r
CROSS JOIN _result_pair AS r2 ON r2.c1 = r.c1
WHERE NOT EXISTS (SELECT 1 FROM _result AS r3 WHERE r3.c1 = r2.c2 AND r3.c2 = r.c2);
INSERT OR IGNORE INTO _result
SELECT c1, c2
FROM _result_delta;
CREATE TEMP TABLE _takes_copy (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _takes_copy
-- takes_copy(Y, X) :- takes(X, Y).
SELECT t.c2, t.c1
FROM takes AS t;
INSERT OR IGNORE INTO _result_pair_delta
-- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
SELECT r.c2, t.c2
FROM _result AS r
CROSS JOIN _takes_copy AS t ON t.c1 = r.c1
WHERE NOT EXISTS (SELECT 1 FROM _result_pair AS r2 WHERE r2.c1 = r.c2 AND r2.c2 = t.c2);
INSERT OR IGNORE INTO _result_pair
SELECT c1, c2
FROM _result_pair_delta;
-- A loop: the trigger runs one round, and fires itself again until a round finds nothing new.
CREATE TEMP VIEW rewrite_sql_loop (depth) AS SELECT 0;
CREATE TEMP TRIGGER rewrite_sql_round INSTEAD OF INSERT ON rewrite_sql_loop
WHEN EXISTS (SELECT 1 FROM _result_delta LIMIT 1) OR EXISTS (SELECT 1 FROM _result_pair_delta LIMIT 1)
BEGIN
  INSERT OR IGNORE INTO _result_next
  -- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
  SELECT r.c2, r2.c2
  FROM _result_pair_delta AS r
  CROSS JOIN _result AS r2 ON r2.c1 = r.c1
  WHERE NOT EXISTS (SELECT 1 FROM _result AS r3 WHERE r3.c1 = r.c2 AND r3.c2 = r2.c2);
  INSERT OR IGNORE INTO _result_next
  -- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
  SELECT r2.c2, r.c2
  FROM _result_delta AS r
  CROSS JOIN _result_pair AS r2 ON r2.c1 = r.c1
  WHERE NOT EXISTS (SELECT 1 FROM _result AS r3 WHERE r3.c1 = r2.c2 AND r3.c2 = r.c2);
  INSERT OR IGNORE INTO _result
  SELECT c1, c2
  FROM _result_next;
  DELETE FROM _result_delta;
  INSERT OR IGNORE INTO _result_delta
  SELECT c1, c2
  FROM _result_next;
  DELETE FROM _result_next;
  DELETE FROM _result_pair_delta;
  INSERT OR IGNORE INTO _result_pair_delta
  -- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
  SELECT r.c2, t.c2
  FROM _result_delta AS r
  CROSS JOIN _takes_copy AS t ON t.c1 = r.c1
  WHERE NOT EXISTS (SELECT 1 FROM _result_pair AS r2 WHERE r2.c1 = r.c2 AND r2.c2 = t.c2);
  INSERT OR IGNORE INTO _result_pair
  SELECT c1, c2
  FROM _result_pair_delta;
  INSERT INTO rewrite_sql_loop SELECT NEW.depth - 1 WHERE NEW.depth > 0;
  INSERT INTO rewrite_sql_loop SELECT NEW.depth - 1 WHERE NEW.depth > 0;
END;
INSERT INTO rewrite_sql_loop VALUES (60);
DROP VIEW temp.rewrite_sql_loop;
