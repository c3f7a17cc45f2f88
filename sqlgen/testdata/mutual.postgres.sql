-- As one statement:

WITH RECURSIVE _result_group (member, c1) AS (
  -- result(X) :- student(X).    test.dlgp:1
  SELECT 1 AS member, s.c1
  FROM student AS s
  UNION (
    WITH _last (member, c1) AS (
      SELECT * FROM _result_group
    )
    -- result(Y) :- odd(X), edge(X, Y).    test.dlgp:4
    SELECT 1, e.c2
    FROM _last AS o
    JOIN edge AS e ON e.c1 = o.c1
    WHERE o.member = 2
    UNION ALL
    -- odd(Y) :- result(X), edge(X, Y).    test.dlgp:2
    SELECT 2, e.c2
    FROM _last AS r
    JOIN edge AS e ON e.c1 = r.c1
    WHERE r.member = 1
    UNION ALL
    -- odd(Y) :- odd(X), takes(X, Y).    test.dlgp:3
    SELECT 2, t.c2
    FROM _last AS o
    JOIN takes AS t ON t.c1 = o.c1
    WHERE o.member = 2
  )
),
_result (c1) AS (SELECT c1 FROM _result_group WHERE member = 1)
SELECT t.c1
FROM _result AS t;

-- In tables:

CREATE TEMP TABLE _result_start (c1) ON COMMIT DROP AS
-- result(X) :- student(X).    test.dlgp:1
SELECT s.c1
FROM student AS s;
ANALYZE _result_start;
SET LOCAL join_collapse_limit = 1;
SET LOCAL enable_mergejoin = off;
SET LOCAL enable_nestloop = off;
CREATE TEMP TABLE _result_members (member, c1) ON COMMIT DROP AS
WITH RECURSIVE _result_group (member, c1) AS (
  -- result(X1) :- result_start(X1).
  SELECT 1 AS member, r.c1
  FROM _result_start AS r
  UNION (
    WITH _last (member, c1) AS (
      SELECT * FROM _result_group
    )
    -- result(Y) :- odd(X), edge(X, Y).    test.dlgp:4
    SELECT 1, e.c2
    FROM _last AS o
    JOIN edge AS e ON e.c1 = o.c1
    WHERE o.member = 2
    UNION ALL
    -- odd(Y) :- result(X), edge(X, Y).    test.dlgp:2
    SELECT 2, e.c2
    FROM _last AS r
    JOIN edge AS e ON e.c1 = r.c1
    WHERE r.member = 1
    UNION ALL
    -- odd(Y) :- odd(X), takes(X, Y).    test.dlgp:3
    SELECT 2, t.c2
    FROM _last AS o
    JOIN takes AS t ON t.c1 = o.c1
    WHERE o.member = 2
  )
)
SELECT member, c1
FROM _result_group
LIMIT 40265318;
SET LOCAL join_collapse_limit TO DEFAULT;
SET LOCAL enable_mergejoin TO DEFAULT;
SET LOCAL enable_nestloop TO DEFAULT;
CREATE TEMP TABLE _result (c1) ON COMMIT DROP AS
SELECT c1
FROM _result_members
WHERE member = 1;
CREATE TEMP TABLE _odd (c1) ON COMMIT DROP AS
SELECT c1
FROM _result_members
WHERE member = 2;
DO $$
#variable_conflict use_column
BEGIN
  -- the recursion was stopped before it filled the memory
  IF EXISTS (SELECT member, c1 FROM _result_members LIMIT 1 OFFSET 40265317) THEN
    INSERT INTO _result
    -- result(X1) :- result_start(X1).
    SELECT r.c1
    FROM _result_start AS r
    WHERE NOT EXISTS (SELECT 1 FROM _result AS r2 WHERE r2.c1 = r.c1);
    CREATE TEMP TABLE _result_delta (c1 integer) ON COMMIT DROP;
    CREATE TEMP TABLE _odd_delta (c1 integer) ON COMMIT DROP;
    CREATE TEMP TABLE _odd_next (c1 integer) ON COMMIT DROP;
    SET LOCAL join_collapse_limit = 1;
    SET LOCAL enable_mergejoin = off;
    SET LOCAL enable_hashjoin = off;
    SET LOCAL enable_material = off;
    SET LOCAL enable_bitmapscan = off;
    SET LOCAL random_page_cost = 0.5;
    CREATE TEMP TABLE _edge_copy (c1, c2) ON COMMIT DROP AS
    -- edge_copy(X, Y) :- edge(X, Y).
    SELECT DISTINCT e.c1, e.c2
    FROM edge AS e;
    ANALYZE _edge_copy;
    CREATE INDEX _edge_copy_index ON _edge_copy (c1, c2);
    CREATE INDEX _result_index ON _result (c1);
    INSERT INTO _result_delta
    SELECT *
    FROM (
      -- result(Y) :- odd(X), edge(X, Y).    test.dlgp:4
      SELECT DISTINCT e.c2 AS c1
      FROM _odd AS o
      JOIN _edge_copy AS e ON e.c1 = o.c1
    ) AS found
    WHERE NOT EXISTS (SELECT 1 FROM _result AS known WHERE known.c1 = found.c1);
    INSERT INTO _result
    SELECT c1
    FROM _result_delta;
    CREATE TEMP TABLE _takes_copy (c1, c2) ON COMMIT DROP AS
    -- takes_copy(X, Y) :- takes(X, Y).
    SELECT DISTINCT t.c1, t.c2
    FROM takes AS t;
    ANALYZE _takes_copy;
    CREATE INDEX _takes_copy_index ON _takes_copy (c1, c2);
    CREATE INDEX _odd_index ON _odd (c1);
    INSERT INTO _odd_delta
    SELECT *
    FROM (
      SELECT DISTINCT *
      FROM (
        -- odd(Y) :- result(X), edge(X, Y).    test.dlgp:2
        SELECT e.c2 AS c1
        FROM _result AS r
        JOIN _edge_copy AS e ON e.c1 = r.c1
        UNION ALL
        -- odd(Y) :- odd(X), takes(X, Y).    test.dlgp:3
        SELECT t.c2
        FROM _odd AS o
        JOIN _takes_copy AS t ON t.c1 = o.c1
      ) AS derived
    ) AS found
    WHERE NOT EXISTS (SELECT 1 FROM _odd AS known WHERE known.c1 = found.c1);
    INSERT INTO _odd
    SELECT c1
    FROM _odd_delta;
    WHILE EXISTS (SELECT 1 FROM _result_delta LIMIT 1) OR EXISTS (SELECT 1 FROM _odd_delta LIMIT 1) LOOP
      TRUNCATE _result_delta;
      INSERT INTO _result_delta
      SELECT *
      FROM (
        -- result(Y) :- odd(X), edge(X, Y).    test.dlgp:4
        SELECT DISTINCT e.c2 AS c1
        FROM _odd_delta AS o
        JOIN _edge_copy AS e ON e.c1 = o.c1
      ) AS found
      WHERE NOT EXISTS (SELECT 1 FROM _result AS known WHERE known.c1 = found.c1);
      INSERT INTO _result
      SELECT c1
      FROM _result_delta;
      INSERT INTO _odd_next
      SELECT *
      FROM (
        SELECT DISTINCT *
        FROM (
          -- odd(Y) :- result(X), edge(X, Y).    test.dlgp:2
          SELECT e.c2 AS c1
          FROM _result_delta AS r
          JOIN _edge_copy AS e ON e.c1 = r.c1
          UNION ALL
          -- odd(Y) :- odd(X), takes(X, Y).    test.dlgp:3
          SELECT t.c2
          FROM _odd_delta AS o
          JOIN _takes_copy AS t ON t.c1 = o.c1
        ) AS derived
      ) AS found
      WHERE NOT EXISTS (SELECT 1 FROM _odd AS known WHERE known.c1 = found.c1);
      INSERT INTO _odd
      SELECT c1
      FROM _odd_next;
      TRUNCATE _odd_delta;
      INSERT INTO _odd_delta
      SELECT c1
      FROM _odd_next;
      TRUNCATE _odd_next;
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
ANALYZE _result;
ANALYZE _odd;
