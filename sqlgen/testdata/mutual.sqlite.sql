-- As one statement:

WITH RECURSIVE _result_group (member, c1) AS (
  -- result(X) :- student(X).    test.dlgp:1
  SELECT 1 AS member, s.c1
  FROM student AS s
  UNION
  -- result(Y) :- odd(X), edge(X, Y).    test.dlgp:4
  SELECT 1, e.c2
  FROM _result_group AS o
  JOIN edge AS e ON e.c1 = o.c1
  WHERE o.member = 2
  UNION
  -- odd(Y) :- result(X), edge(X, Y).    test.dlgp:2
  SELECT 2, e.c2
  FROM _result_group AS r
  JOIN edge AS e ON e.c1 = r.c1
  WHERE r.member = 1
  UNION
  -- odd(Y) :- odd(X), takes(X, Y).    test.dlgp:3
  SELECT 2, t.c2
  FROM _result_group AS o
  JOIN takes AS t ON t.c1 = o.c1
  WHERE o.member = 2
),
_result (c1) AS (SELECT c1 FROM _result_group WHERE member = 1)
SELECT t.c1
FROM _result AS t;

-- In tables:

CREATE TEMP TABLE _result (c1 INTEGER, PRIMARY KEY (c1)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result
-- result(X) :- student(X).    test.dlgp:1
SELECT s.c1
FROM student AS s;
CREATE TEMP TABLE _odd (c1 INTEGER, PRIMARY KEY (c1)) WITHOUT ROWID;
CREATE TEMP TABLE _result_delta (c1 INTEGER, PRIMARY KEY (c1)) WITHOUT ROWID;
CREATE TEMP TABLE _odd_delta (c1 INTEGER, PRIMARY KEY (c1)) WITHOUT ROWID;
CREATE TEMP TABLE _odd_next (c1 INTEGER, PRIMARY KEY (c1)) WITHOUT ROWID;
CREATE TEMP TABLE _edge_copy (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _edge_copy
-- edge_copy(X, Y) :- edge(X, Y).
SELECT e.c1, e.c2
FROM edge AS e;
INSERT OR IGNORE INTO _result_delta
-- result(Y) :- odd(X), edge(X, Y).    test.dlgp:4
SELECT e.c2
FROM _odd AS o
CROSS JOIN _edge_copy AS e ON e.c1 = o.c1
WHERE NOT EXISTS (SELECT 1 FROM _result AS r WHERE r.c1 = e.c2);
INSERT OR IGNORE INTO _result
SELECT c1
FROM _result_delta;
CREATE TEMP TABLE _takes_copy (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _takes_copy
-- takes_copy(X, Y) :- takes(X, Y).
SELECT t.c1, t.c2
FROM takes AS t;
INSERT OR IGNORE INTO _odd_delta
-- odd(Y) :- result(X), edge(X, Y).    test.dlgp:2
SELECT e.c2
FROM _result AS r
CROSS JOIN _edge_copy AS e ON e.c1 = r.c1
WHERE NOT EXISTS (SELECT 1 FROM _odd AS o WHERE o.c1 = e.c2);
INSERT OR IGNORE INTO _odd_delta
-- odd(Y) :- odd(X), takes(X, Y).    test.dlgp:3
SELECT t.c2
FROM _odd AS o
CROSS JOIN _takes_copy AS t ON t.c1 = o.c1
WHERE NOT EXISTS (SELECT 1 FROM _odd AS o2 WHERE o2.c1 = t.c2);
INSERT OR IGNORE INTO _odd
SELECT c1
FROM _odd_delta;
-- A loop: the trigger runs one round, and fires itself again until a round finds nothing new.
CREATE TEMP VIEW rewrite_sql_loop (depth) AS SELECT 0;
CREATE TEMP TRIGGER rewrite_sql_round INSTEAD OF INSERT ON rewrite_sql_loop
WHEN EXISTS (SELECT 1 FROM _result_delta LIMIT 1) OR EXISTS (SELECT 1 FROM _odd_delta LIMIT 1)
BEGIN
  DELETE FROM _result_delta;
  INSERT OR IGNORE INTO _result_delta
  -- result(Y) :- odd(X), edge(X, Y).    test.dlgp:4
  SELECT e.c2
  FROM _odd_delta AS o
  CROSS JOIN _edge_copy AS e ON e.c1 = o.c1
  WHERE NOT EXISTS (SELECT 1 FROM _result AS r WHERE r.c1 = e.c2);
  INSERT OR IGNORE INTO _result
  SELECT c1
  FROM _result_delta;
  INSERT OR IGNORE INTO _odd_next
  -- odd(Y) :- result(X), edge(X, Y).    test.dlgp:2
  SELECT e.c2
  FROM _result_delta AS r
  CROSS JOIN _edge_copy AS e ON e.c1 = r.c1
  WHERE NOT EXISTS (SELECT 1 FROM _odd AS o WHERE o.c1 = e.c2);
  INSERT OR IGNORE INTO _odd_next
  -- odd(Y) :- odd(X), takes(X, Y).    test.dlgp:3
  SELECT t.c2
  FROM _odd_delta AS o
  CROSS JOIN _takes_copy AS t ON t.c1 = o.c1
  WHERE NOT EXISTS (SELECT 1 FROM _odd AS o2 WHERE o2.c1 = t.c2);
  INSERT OR IGNORE INTO _odd
  SELECT c1
  FROM _odd_next;
  DELETE FROM _odd_delta;
  INSERT OR IGNORE INTO _odd_delta
  SELECT c1
  FROM _odd_next;
  DELETE FROM _odd_next;
  INSERT INTO rewrite_sql_loop SELECT NEW.depth - 1 WHERE NEW.depth > 0;
  INSERT INTO rewrite_sql_loop SELECT NEW.depth - 1 WHERE NEW.depth > 0;
END;
INSERT INTO rewrite_sql_loop VALUES (60);
DROP VIEW temp.rewrite_sql_loop;
