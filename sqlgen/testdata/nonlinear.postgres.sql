-- As one statement:

WITH RECURSIVE _rounds (done, c1, c2) AS (
  SELECT FALSE, * FROM (
    -- result(X, Y) :- edge(X, Y).    test.dlgp:1
    SELECT DISTINCT e.c1, e.c2
    FROM edge AS e
  ) AS facts
  UNION ALL (
    WITH _known AS (SELECT c1, c2 FROM _rounds WHERE NOT done),
    fresh AS (
      -- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
      SELECT t.c1, r2.c2
      FROM takes AS t
      JOIN _known AS r ON r.c1 = t.c2
      JOIN _known AS r2 ON r2.c1 = r.c2
      EXCEPT
      SELECT * FROM _known
    )
    SELECT NOT EXISTS (SELECT 1 FROM fresh), * FROM (SELECT * FROM _known UNION ALL SELECT * FROM fresh) AS facts
  )
),
_result (c1, c2) AS (
  SELECT c1, c2 FROM _rounds WHERE done
)
SELECT t.c1, t.c2
FROM _result AS t;

-- In tables:

CREATE TEMP TABLE _result (c1, c2) ON COMMIT DROP AS
-- result(X, Y) :- edge(X, Y).    test.dlgp:1
SELECT DISTINCT e.c1, e.c2
FROM edge AS e;
CREATE TEMP TABLE _result_pair (c1 integer, c2 integer) ON COMMIT DROP;
CREATE TEMP TABLE _result_delta (c1 integer, c2 integer) ON COMMIT DROP;
CREATE TEMP TABLE _result_pair_delta (c1 integer, c2 integer) ON COMMIT DROP;
CREATE TEMP TABLE _result_next (c1 integer, c2 integer) ON COMMIT DROP;
SET LOCAL join_collapse_limit = 1;
SET LOCAL enable_mergejoin = off;
SET LOCAL enable_hashjoin = off;
SET LOCAL enable_material = off;
SET LOCAL enable_bitmapscan = off;
SET LOCAL random_page_cost = 0.5;
CREATE INDEX _result_index ON _result (c1, c2);
INSERT INTO _result_delta
SELECT *
FROM (
  -- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
  SELECT DISTINCT r.c2 AS c1, r2.c2
  FROM _result_pair AS r
  JOIN _result AS r2 ON r2.c1 = r.c1
) AS found
WHERE NOT EXISTS (SELECT 1 FROM _result AS known WHERE known.c1 = found.c1 AND known.c2 = found.c2);
INSERT INTO _result
SELECT c1, c2
FROM _result_delta;
CREATE TEMP TABLE _takes_copy (c1, c2) ON COMMIT DROP AS
-- takes_copy(Y, X) :- takes(X, Y).
SELECT DISTINCT t.c2, t.c1
FROM takes AS t;
ANALYZE _takes_copy;
CREATE INDEX _takes_copy_index ON _takes_copy (c1, c2);
CREATE INDEX _result_pair_index ON _result_pair (c1, c2);
INSERT INTO _result_pair_delta
SELECT *
FROM (
  -- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
  SELECT DISTINCT r.c2 AS c1, t.c2
  FROM _result AS r
  JOIN _takes_copy AS t ON t.c1 = r.c1
) AS found
WHERE NOT EXISTS (SELECT 1 FROM _result_pair AS known WHERE known.c1 = found.c1 AND known.c2 = found.c2);
INSERT INTO _result_pair
SELECT c1, c2
FROM _result_pair_delta;
DO $$
#variable_conflict use_column
BEGIN
  WHILE EXISTS (SELECT 1 FROM _result_delta LIMIT 1) OR EXISTS (SELECT 1 FROM _result_pair_delta LIMIT 1) LOOP
    INSERT INTO _result_next
    SELECT *
    FROM (
      SELECT DISTINCT *
      FROM (
        -- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
        SELECT r.c2 AS c1, r2.c2
        FROM _result_pair_delta AS r
        JOIN _result AS r2 ON r2.c1 = r.c1
        UNION ALL
        -- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
        SELECT r2.c2, r.c2
        FROM _result_delta AS r
        JOIN _result_pair AS r2 ON r2.c1 = r.c1
      ) AS derived
    ) AS found
    WHERE NOT EXISTS (SELECT 1 FROM _result AS known WHERE known.c1 = found.c1 AND known.c2 = found.c2);
    INSERT INTO _result
    SELECT c1, c2
    FROM _result_next;
    TRUNCATE _result_delta;
    INSERT INTO _result_delta
    SELECT c1, c2
    FROM _result_next;
    TRUNCATE _result_next;
    TRUNCATE _result_pair_delta;
    INSERT INTO _result_pair_delta
    SELECT *
    FROM (
      -- result(X, W) :- takes(X, Y), result(Y, Z), result(Z, W).    test.dlgp:2
      SELECT DISTINCT r.c2 AS c1, t.c2
      FROM _result_delta AS r
      JOIN _takes_copy AS t ON t.c1 = r.c1
    ) AS found
    WHERE NOT EXISTS (SELECT 1 FROM _result_pair AS known WHERE known.c1 = found.c1 AND known.c2 = found.c2);
    INSERT INTO _result_pair
    SELECT c1, c2
    FROM _result_pair_delta;
  END LOOP;
END
$$;
SET LOCAL join_collapse_limit TO DEFAULT;
SET LOCAL enable_mergejoin TO DEFAULT;
SET LOCAL enable_hashjoin TO DEFAULT;
SET LOCAL enable_material TO DEFAULT;
SET LOCAL enable_bitmapscan TO DEFAULT;
SET LOCAL random_page_cost TO DEFAULT;
ANALYZE _result;
ANALYZE _result_pair;
