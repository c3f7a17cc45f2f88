-- As one statement:

WITH RECURSIVE _result_step (c1, c2) AS (
  -- result(X, Y) :- edge(X, Y).    test.dlgp:1
  SELECT e.c1, e.c2
  FROM edge AS e
  UNION
  -- result(X, Y) :- edge(X, Y).    test.dlgp:1
  SELECT e.c2, e.c1
  FROM edge AS e
),
_result (c1, c2) AS (
  -- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
  SELECT r.c1, r.c2
  FROM _result_step AS r
  UNION
  -- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
  SELECT r.c1, r2.c2
  FROM _result AS r
  JOIN _result_step AS r2 ON r2.c1 = r.c2
)
SELECT t.c1, t.c2
FROM _result AS t;

-- In tables:

CREATE TEMP TABLE _result_step (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result_step
-- result(X, Y) :- edge(X, Y).    test.dlgp:1
SELECT e.c1, e.c2
FROM edge AS e;
INSERT OR IGNORE INTO _result_step
-- result(X, Y) :- edge(X, Y).    test.dlgp:1
SELECT e.c2, e.c1
FROM edge AS e;
CREATE TEMP TABLE _result_greater (c1 INTEGER, PRIMARY KEY (c1)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result_greater
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
SELECT r.c2
FROM _result_step AS r
WHERE r.c1 < r.c2;
CREATE TEMP TABLE _result_reaches (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result_reaches
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
SELECT r.c1, r.c1
FROM _result_step AS r
WHERE NOT EXISTS (SELECT 1 FROM _result_greater AS r2 WHERE r2.c1 = r.c1);
CREATE TEMP TABLE _result_reaches_delta (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
CREATE TEMP TABLE _result_reaches_next (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result_reaches_delta
SELECT c1, c2
FROM _result_reaches;
-- A loop: the trigger runs one round, and fires itself again until a round finds nothing new.
CREATE TEMP VIEW rewrite_sql_loop (depth) AS SELECT 0;
CREATE TEMP TRIGGER rewrite_sql_round INSTEAD OF INSERT ON rewrite_sql_loop
WHEN EXISTS (SELECT 1 FROM _result_reaches_delta LIMIT 1)
BEGIN
  INSERT OR IGNORE INTO _result_reaches_next
  -- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
  SELECT r.c1, r2.c2
  FROM _result_reaches_delta AS r
  CROSS JOIN _result_step AS r2 ON r2.c1 = r.c2
  WHERE NOT EXISTS (SELECT 1 FROM _result_reaches AS r3 WHERE r3.c1 = r.c1 AND r3.c2 = r2.c2)
    AND r.c1 < r2.c2;
  INSERT OR IGNORE INTO _result_reaches
  SELECT c1, c2
  FROM _result_reaches_next;
  DELETE FROM _result_reaches_delta;
  INSERT OR IGNORE INTO _result_reaches_delta
  SELECT c1, c2
  FROM _result_reaches_next;
  DELETE FROM _result_reaches_next;
  INSERT INTO rewrite_sql_loop SELECT NEW.depth - 1 WHERE NEW.depth > 0;
  INSERT INTO rewrite_sql_loop SELECT NEW.depth - 1 WHERE NEW.depth > 0;
END;
INSERT INTO rewrite_sql_loop VALUES (60);
DROP VIEW temp.rewrite_sql_loop;
CREATE TEMP TABLE _result_reached (c1 INTEGER, PRIMARY KEY (c1)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result_reached
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
SELECT r.c2
FROM _result_reaches AS r
WHERE r.c1 < r.c2;
CREATE TEMP TABLE _result_member (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result_member
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
SELECT r.c1, r.c2
FROM _result_reaches AS r
WHERE NOT EXISTS (SELECT 1 FROM _result_reached AS r2 WHERE r2.c1 = r.c1);
CREATE TEMP TABLE _result (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
SELECT r.c2, r2.c2
FROM _result_member AS r
JOIN _result_member AS r2 ON r2.c1 = r.c1;
