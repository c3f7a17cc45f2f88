-- As one statement:

-- result(X, N) :- takes(X, Y), label(Y, N), weight(N, D).    test.dlgp:1
SELECT CAST(t.c1 AS TEXT) AS c1, l.c2
FROM takes AS t
JOIN label AS l ON l.c1 = CAST(t.c2 AS TEXT)
WHERE l.c2 IN (SELECT w.c1 FROM weight AS w)
UNION
-- result(D, 1) :- weight(W, D).    test.dlgp:2
SELECT CAST(w.c2 AS TEXT), 1
FROM weight AS w;

-- In tables:

CREATE TEMP TABLE _result (c1 TEXT, c2, PRIMARY KEY (c1, c2)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result
-- result(X, N) :- takes(X, Y), label(Y, N), weight(N, D).    test.dlgp:1
SELECT CAST(t.c1 AS TEXT), l.c2
FROM takes AS t
JOIN label AS l ON l.c1 = CAST(t.c2 AS TEXT)
WHERE l.c2 IN (SELECT w.c1 FROM weight AS w);
INSERT OR IGNORE INTO _result
-- result(D, 1) :- weight(W, D).    test.dlgp:2
SELECT CAST(w.c2 AS TEXT), 1
FROM weight AS w;
