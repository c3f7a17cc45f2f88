-- As one statement:

WITH RECURSIVE _rounds (done, c1, c2) AS (
  SELECT FALSE, * FROM (
    -- result1(X) :- student(X).    test.dlgp:1
    SELECT 1 AS c1, s.c1 AS c2
    FROM student AS s
    UNION
    -- result2(X) :- course(X).    test.dlgp:2
    SELECT 2, c.c1
    FROM course AS c
  ) AS facts
  UNION ALL (
    WITH _known AS (SELECT c1, c2 FROM _rounds WHERE NOT done),
    fresh AS (
      -- result3(X) :- result1(X), result2(X).    test.dlgp:3
      SELECT 3, f.c2
      FROM _known AS f
      JOIN _known AS f2 ON f2.c2 = f.c2
      WHERE f.c1 = 1
        AND f2.c1 = 2
      EXCEPT
      SELECT * FROM _known
    )
    SELECT NOT EXISTS (SELECT 1 FROM fresh), * FROM (SELECT * FROM _known UNION ALL SELECT * FROM fresh) AS facts
  )
),
_facts1_2 (c1, c2) AS (
  SELECT c1, c2 FROM _rounds WHERE done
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

CREATE TEMP TABLE _facts1 (c1, c2) ON COMMIT DROP AS
-- result1(X) :- student(X).    test.dlgp:1
SELECT 1, s.c1
FROM student AS s
UNION
-- result2(X) :- course(X).    test.dlgp:2
SELECT 2, c.c1
FROM course AS c;
CREATE TEMP TABLE _facts1_delta (c1 integer, c2 integer) ON COMMIT DROP;
CREATE TEMP TABLE _facts1_next (c1 integer, c2 integer) ON COMMIT DROP;
SET LOCAL join_collapse_limit = 1;
SET LOCAL enable_mergejoin = off;
SET LOCAL enable_hashjoin = off;
SET LOCAL enable_material = off;
SET LOCAL enable_bitmapscan = off;
SET LOCAL random_page_cost = 0.5;
CREATE INDEX _facts1_index ON _facts1 (c2, c1);
INSERT INTO _facts1_delta
SELECT *
FROM (
  -- result3(X) :- result1(X), result2(X).    test.dlgp:3
  SELECT 3 AS c1, f.c2
  FROM _facts1 AS f
  JOIN _facts1 AS f2 ON f2.c2 = f.c2
  WHERE f.c1 = 1
    AND f2.c1 = 2
) AS found
WHERE NOT EXISTS (SELECT 1 FROM _facts1 AS known WHERE known.c1 = found.c1 AND known.c2 = found.c2);
INSERT INTO _facts1
SELECT c1, c2
FROM _facts1_delta;
DO $$
#variable_conflict use_column
BEGIN
  WHILE EXISTS (SELECT 1 FROM _facts1_delta LIMIT 1) LOOP
    INSERT INTO _facts1_next
    SELECT *
    FROM (
      SELECT DISTINCT *
      FROM (
        -- result3(X) :- result1(X), result2(X).    test.dlgp:3
        SELECT 3 AS c1, f.c2
        FROM _facts1_delta AS f
        JOIN _facts1 AS f2 ON f2.c2 = f.c2
        WHERE f.c1 = 1
          AND f2.c1 = 2
        UNION ALL
        -- result3(X) :- result1(X), result2(X).    test.dlgp:3
        SELECT 3, f.c2
        FROM _facts1_delta AS f
        JOIN _facts1 AS f2 ON f2.c2 = f.c2
        WHERE f.c1 = 2
          AND f2.c1 = 1
      ) AS derived
    ) AS found
    WHERE NOT EXISTS (SELECT 1 FROM _facts1 AS known WHERE known.c1 = found.c1 AND known.c2 = found.c2);
    INSERT INTO _facts1
    SELECT c1, c2
    FROM _facts1_next;
    TRUNCATE _facts1_delta;
    INSERT INTO _facts1_delta
    SELECT c1, c2
    FROM _facts1_next;
    TRUNCATE _facts1_next;
  END LOOP;
END
$$;
SET LOCAL join_collapse_limit TO DEFAULT;
SET LOCAL enable_mergejoin TO DEFAULT;
SET LOCAL enable_hashjoin TO DEFAULT;
SET LOCAL enable_material TO DEFAULT;
SET LOCAL enable_bitmapscan TO DEFAULT;
SET LOCAL random_page_cost TO DEFAULT;
ANALYZE _facts1;
CREATE TEMP TABLE _facts1_2 (c1, c2) ON COMMIT DROP AS
-- result4(X) :- result3(X).    test.dlgp:4
SELECT 4, f.c2
FROM _facts1 AS f
WHERE f.c1 = 3
UNION
-- result4(X) :- alarm(X).    test.dlgp:5
SELECT 4, a.c1
FROM alarm AS a;
