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

CREATE TEMP TABLE _result_step (c1, c2) ON COMMIT DROP AS
-- result(X, Y) :- edge(X, Y).    test.dlgp:1
SELECT e.c1, e.c2
FROM edge AS e
UNION
-- result(X, Y) :- edge(X, Y).    test.dlgp:1
SELECT e.c2, e.c1
FROM edge AS e;
ANALYZE _result_step;
CREATE TEMP TABLE _result_greater (c1) ON COMMIT DROP AS
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
SELECT DISTINCT r.c2
FROM _result_step AS r
WHERE r.c1 < r.c2;
ANALYZE _result_greater;
CREATE TEMP TABLE _result_reaches_start (c1, c2) ON COMMIT DROP AS
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
SELECT DISTINCT r.c1, r.c1
FROM _result_step AS r
WHERE NOT EXISTS (SELECT 1 FROM _result_greater AS r2 WHERE r2.c1 = r.c1);
ANALYZE _result_reaches_start;
CREATE INDEX _result_step_index ON _result_step (c1, c2);
SET LOCAL join_collapse_limit = 1;
SET LOCAL enable_mergejoin = off;
SET LOCAL enable_hashjoin = off;
SET LOCAL enable_material = off;
SET LOCAL enable_bitmapscan = off;
SET LOCAL random_page_cost = 0.5;
CREATE TEMP TABLE _result_reaches (c1, c2) ON COMMIT DROP AS
WITH RECURSIVE _result_reaches_found (c1, c2) AS (
  -- result_reaches(X1, X2) :- result_reaches_start(X1, X2).
  SELECT r.c1, r.c2
  FROM _result_reaches_start AS r
  UNION
  -- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
  SELECT r.c1, r2.c2
  FROM _result_reaches_found AS r
  JOIN _result_step AS r2 ON r2.c1 = r.c2
  WHERE r.c1 < r2.c2
)
SELECT c1, c2
FROM _result_reaches_found
LIMIT 40265318;
SET LOCAL join_collapse_limit TO DEFAULT;
SET LOCAL enable_mergejoin TO DEFAULT;
SET LOCAL enable_hashjoin TO DEFAULT;
SET LOCAL enable_material TO DEFAULT;
SET LOCAL enable_bitmapscan TO DEFAULT;
SET LOCAL random_page_cost TO DEFAULT;
DO $$
#variable_conflict use_column
BEGIN
  -- the recursion was stopped before it filled the memory
  IF EXISTS (SELECT c1, c2 FROM _result_reaches LIMIT 1 OFFSET 40265317) THEN
    INSERT INTO _result_reaches
    -- result_reaches(X1, X2) :- result_reaches_start(X1, X2).
    SELECT r.c1, r.c2
    FROM _result_reaches_start AS r
    WHERE NOT EXISTS (SELECT 1 FROM _result_reaches AS r2 WHERE r2.c1 = r.c1 AND r2.c2 = r.c2);
    CREATE TEMP TABLE _result_reaches_delta (c1 integer, c2 integer) ON COMMIT DROP;
    CREATE TEMP TABLE _result_reaches_next (c1 integer, c2 integer) ON COMMIT DROP;
    INSERT INTO _result_reaches_delta
    SELECT c1, c2
    FROM _result_reaches;
    SET LOCAL join_collapse_limit = 1;
    SET LOCAL enable_mergejoin = off;
    SET LOCAL enable_hashjoin = off;
    SET LOCAL enable_material = off;
    SET LOCAL enable_bitmapscan = off;
    SET LOCAL random_page_cost = 0.5;
    CREATE INDEX _result_reaches_index ON _result_reaches (c1, c2);
    WHILE EXISTS (SELECT 1 FROM _result_reaches_delta LIMIT 1) LOOP
      INSERT INTO _result_reaches_next
      SELECT *
      FROM (
        -- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
        SELECT DISTINCT r.c1, r2.c2
        FROM _result_reaches_delta AS r
        JOIN _result_step AS r2 ON r2.c1 = r.c2
        WHERE r.c1 < r2.c2
      ) AS found
      WHERE NOT EXISTS (SELECT 1 FROM _result_reaches AS known WHERE known.c1 = found.c1 AND known.c2 = found.c2);
      INSERT INTO _result_reaches
      SELECT c1, c2
      FROM _result_reaches_next;
      TRUNCATE _result_reaches_delta;
      INSERT INTO _result_reaches_delta
      SELECT c1, c2
      FROM _result_reaches_next;
      TRUNCATE _result_reaches_next;
    END LOOP;
    SET LOCAL join_collapse_limit TO DEFAULT;
    SET LOCAL enable_mergejoin TO DEFAULT;
    SET LOCAL enable_hashjoin TO DEFAULT;
    SET LOCAL enable_material TO DEFAULT;
    SET LOCAL enable_bitmapscan TO DEFAULT;
    SET LOCAL random_page_cost TO DEFAULT;
  END IF;
END
$$;
ANALYZE _result_reaches;
CREATE TEMP TABLE _result_reached (c1) ON COMMIT DROP AS
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
SELECT DISTINCT r.c2
FROM _result_reaches AS r
WHERE r.c1 < r.c2;
ANALYZE _result_reached;
CREATE TEMP TABLE _result_member (c1, c2) ON COMMIT DROP AS
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
SELECT r.c1, r.c2
FROM _result_reaches AS r
WHERE NOT EXISTS (SELECT 1 FROM _result_reached AS r2 WHERE r2.c1 = r.c1);
ANALYZE _result_member;
CREATE TEMP TABLE _result (c1, c2) ON COMMIT DROP AS
-- result(X, Z) :- result(X, Y), result(Y, Z).    test.dlgp:3
SELECT r.c2, r2.c2
FROM _result_member AS r
JOIN _result_member AS r2 ON r2.c1 = r.c1;
ANALYZE _result;
