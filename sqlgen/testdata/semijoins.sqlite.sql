-- As one statement:

-- result(X) :- takes(X, Y), student(X), course(Y).    test.dlgp:1
SELECT DISTINCT t.c1
FROM takes AS t
WHERE EXISTS (SELECT 1 FROM student AS s WHERE s.c1 = t.c1)
  AND t.c2 IN (SELECT c.c1 FROM course AS c);

-- In tables:

CREATE TEMP TABLE _result (c1 INTEGER, PRIMARY KEY (c1)) WITHOUT ROWID;
INSERT OR IGNORE INTO _result
-- result(X) :- takes(X, Y), student(X), course(Y).    test.dlgp:1
SELECT t.c1
FROM takes AS t
WHERE EXISTS (SELECT 1 FROM student AS s WHERE s.c1 = t.c1)
  AND t.c2 IN (SELECT c.c1 FROM course AS c);
