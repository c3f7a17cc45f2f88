-- As one statement:

-- result(X, N) :- takes(X, Y), label(Y, N), weight(N, D).    test.dlgp:1
SELECT CAST(t.c1 AS text) AS c1, l.c2
FROM takes AS t
JOIN label AS l ON l.c1 = CAST(t.c2 AS text)
WHERE EXISTS (
  SELECT 1
  FROM weight AS w
  WHERE CASE
    WHEN abs(w.c1) >= 'Infinity' THEN CAST(w.c1 AS numeric)
    WHEN w.c1 = trunc(w.c1) AND w.c1 >= -2 ^ 63 AND w.c1 < 2 ^ 63 THEN CAST(w.c1 AS bigint)
    ELSE trim_scale(CAST(CASE
      WHEN abs(w.c1) > 1.79769313486231e+308 THEN to_char(w.c1, '9.9999999999999999EEEE')
      WHEN CAST(to_char(w.c1, '9.99999999999999EEEE') AS double precision) = w.c1 THEN to_char(w.c1, '9.99999999999999EEEE')
      WHEN CAST(to_char(w.c1, '9.999999999999999EEEE') AS double precision) = w.c1 THEN to_char(w.c1, '9.999999999999999EEEE')
      ELSE to_char(w.c1, '9.9999999999999999EEEE')
    END AS numeric))
  END = l.c2
)
UNION
-- result(D, 1) :- weight(W, D).    test.dlgp:2
SELECT to_json(w.c2) #>> '{}', CAST(1 AS numeric)
FROM weight AS w;

-- In tables:

CREATE TEMP TABLE _result (c1, c2) ON COMMIT DROP AS
-- result(X, N) :- takes(X, Y), label(Y, N), weight(N, D).    test.dlgp:1
SELECT CAST(t.c1 AS text), l.c2
FROM takes AS t
JOIN label AS l ON l.c1 = CAST(t.c2 AS text)
WHERE EXISTS (
  SELECT 1
  FROM weight AS w
  WHERE CASE
    WHEN abs(w.c1) >= 'Infinity' THEN CAST(w.c1 AS numeric)
    WHEN w.c1 = trunc(w.c1) AND w.c1 >= -2 ^ 63 AND w.c1 < 2 ^ 63 THEN CAST(w.c1 AS bigint)
    ELSE trim_scale(CAST(CASE
      WHEN abs(w.c1) > 1.79769313486231e+308 THEN to_char(w.c1, '9.9999999999999999EEEE')
      WHEN CAST(to_char(w.c1, '9.99999999999999EEEE') AS double precision) = w.c1 THEN to_char(w.c1, '9.99999999999999EEEE')
      WHEN CAST(to_char(w.c1, '9.999999999999999EEEE') AS double precision) = w.c1 THEN to_char(w.c1, '9.999999999999999EEEE')
      ELSE to_char(w.c1, '9.9999999999999999EEEE')
    END AS numeric))
  END = l.c2
)
UNION
-- result(D, 1) :- weight(W, D).    test.dlgp:2
SELECT to_json(w.c2) #>> '{}', CAST(1 AS numeric)
FROM weight AS w;
