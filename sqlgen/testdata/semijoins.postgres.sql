-- As one statement:

-- result(X) :- takes(X, Y), student(X), course(Y).    test.dlgp:1
SELECT DISTINCT t.c1
FROM takes AS t
WHERE EXISTS (SELECT 1 FROM student AS s WHERE s.c1 = t.c1)
  AND EXISTS (SELECT 1 FROM course AS c WHERE c.c1 = t.c2);

-- In tables:

CREATE TEMP TABLE _result (c1) ON COMMIT DROP AS
-- result(X) :- takes(X, Y), student(X), course(Y).    test.dlgp:1
SELECT DISTINCT t.c1
FROM takes AS t
WHERE EXISTS (SELECT 1 FROM student AS s WHERE s.c1 = t.c1)
  AND EXISTS (SELECT 1 FROM course AS c WHERE c.c1 = t.c2);
