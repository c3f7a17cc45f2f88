-- As one statement:

WITH RECURSIVE _rounds (facts, before) AS (
  SELECT json_group_array(json_array(c1, c2)), -1 FROM (
    -- result1(X) :- student(X).    test.dlgp:1
    SELECT 1 AS c1, s.c1 AS c2
    FROM student AS s
    UNION
    -- result2(X) :- course(X).    test.dlgp:2
    SELECT 2, c.c1
    FROM course AS c
  )
  UNION ALL
  SELECT (
    WITH _known (c1, c2) AS MATERIALIZED (SELECT value ->> 0, value ->> 1 FROM json_each(_rounds.facts))
    SELECT json_group_array(json_array(c1, c2)) FROM (
      SELECT * FROM _known
      UNION
      -- result3(X) :- result1(X), result2(X).    test.dlgp:3
      SELECT 3, f.c2
      FROM _known AS f
      JOIN _known AS f2 ON f2.c2 = f.c2
      WHERE f.c1 = 1
        AND f2.c1 = 2
    )
  ), json_array_length(facts)
  FROM _rounds WHERE json_array_length(facts) > before
),
_facts1_2 (c1, c2) AS (
  SELECT DISTINCT value ->> 0, value ->> 1 FROM (SELECT facts FROM _rounds WHERE json_array_length(facts) = before), json_each(facts)
),
_facts1 (c1, c2) AS (
  -- result4(X) :- result3(X).    test.dlgp:4
  SELECT 4, f.c2
  FROM _facts1_2 AS f
  WHERE f.c1 = 3
  UNION
  -- result4(X) :- alarm(X).    test.dlgp:5
  SELECT 4, a.c1
  FROM alarm AS a
)
SELECT t.c2 AS c1
FROM _facts1 AS t
WHERE t.c1 = 4;

-- In tables:

CREATE TEMP TABLE _facts1 (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c2, c1)) WITHOUT ROWID;
INSERT OR IGNORE INTO _facts1
-- result1(X) :- student(X).    test.dlgp:1
SELECT 1, s.c1
FROM student AS s;
INSERT OR IGNORE INTO _facts1
-- result2(X) :- course(X).    test.dlgp:2
SELECT 2, c.c1
FROM course AS c;
CREATE TEMP TABLE _facts1_delta (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c2, c1)) WITHOUT ROWID;
CREATE TEMP TABLE _facts1_next (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c2, c1)) WITHOUT ROWID;
INSERT OR IGNORE INTO _facts1_delta
-- result3(X) :- result1(X), result2(X).    test.dlgp:3
SELECT 3, f.c2
FROM _facts1 AS f
CROSS JOIN _facts1 AS f2 ON f2.c2 = f.c2
WHERE f.c1 = 1
  AND f2.c1 = 2
  AND NOT EXISTS (SELECT 1 FROM _facts1 AS f3 WHERE f3.c2 = f.c2 AND f3.c1 = 3);
INSERT OR IGNORE INTO _facts1
SELECT c1, c2
FROM _facts1_delta;
-- A loop: the trigger runs one round, and fires itself again until a round finds nothing new.
CREATE TEMP VIEW rewrite_sql_loop (depth) AS SELECT 0;
CREATE TEMP TRIGGER rewrite_sql_round INSTEAD OF INSERT ON rewrite_sql_loop
WHEN EXISTS (SELECT 1 FROM _facts1_delta LIMIT 1)
BEGIN
  INSERT OR IGNORE INTO _facts1_next
  -- result3(X) :- result1(X), result2(X).    test.dlgp:3
  SELECT 3, f.c2
  FROM _facts1_delta AS f
  CROSS JOIN _facts1 AS f2 ON f2.c2 = f.c2
  WHERE f.c1 = 1
    AND f2.c1 = 2
    AND NOT EXISTS (SELECT 1 FROM _facts1 AS f3 WHERE f3.c2 = f.c2 AND f3.c1 = 3);
  INSERT OR IGNORE INTO _facts1_next
  -- result3(X) :- result1(X), result2(X).    test.dlgp:3
  SELECT 3, f.c2
  FROM _facts1_delta AS f
  CROSS JOIN _facts1 AS f2 ON f2.c2 = f.c2
  WHERE f.c1 = 2
    AND f2.c1 = 1
    AND NOT EXISTS (SELECT 1 FROM _facts1 AS f3 WHERE f3.c2 = f.c2 AND f3.c1 = 3);
  INSERT OR IGNORE INTO _facts1
  SELECT c1, c2
  FROM _facts1_next;
  DELETE FROM _facts1_delta;
  INSERT OR IGNORE INTO _facts1_delta
  SELECT c1, c2
  FROM _facts1_next;
  DELETE FROM _facts1_next;
  INSERT INTO rewrite_sql_loop SELECT NEW.depth - 1 WHERE NEW.depth > 0;
  INSERT INTO rewrite_sql_loop SELECT NEW.depth - 1 WHERE NEW.depth > 0;
END;
INSERT INTO rewrite_sql_loop VALUES (60);
DROP VIEW temp.rewrite_sql_loop;
CREATE TEMP TABLE _facts1_2 (c1 INTEGER, c2 INTEGER, PRIMARY KEY (c2, c1)) WITHOUT ROWID;
INSERT OR IGNORE INTO _facts1_2
-- result4(X) :- result3(X).    test.dlgp:4
SELECT 4, f.c2
FROM _facts1 AS f
WHERE f.c1 = 3;
INSERT OR IGNORE INTO _facts1_2
-- result4(X) :- alarm(X).    test.dlgp:5
SELECT 4, a.c1
FROM alarm AS a;
