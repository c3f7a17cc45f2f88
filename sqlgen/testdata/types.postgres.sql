-- As one statement:

-- result(X, N) :- takes(X, Y), label(Y, N), weight(N, D).    test.dlgp:1
SELECT CAST(t.c1 AS text) AS c1, l.c2
FROM takes AS t
JOIN label AS l ON l.c1 = CAST(t.c2 AS text)
WHERE EXISTS (SELECT 1 FROM weight AS w WHERE CAST(CAST(w.c1 AS text) AS numeric) = l.c2)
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
WHERE EXISTS (SELECT 1 FROM weight AS w WHERE CAST(CAST(w.c1 AS text) AS numeric) = l.c2)
UNION
-- result(D, 1) :- weight(W, D).    test.dlgp:2
SELECT to_json(w.c2) #>> '{}', CAST(1 AS numeric)
FROM weight AS w;
