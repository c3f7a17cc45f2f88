-- As one statement:

-- result(U, P) :- has_role(U, R), role_group(R, G), group_right(G, P).    test.dlgp:1
SELECT DISTINCT h.c1, g.c2
FROM has_role AS h
JOIN role_group AS r ON r.c1 = h.c2
JOIN group_right AS g ON g.c1 = r.c2;

-- In tables:

CREATE TEMP TABLE _result (c1, c2) ON COMMIT DROP AS
-- result(U, P) :- has_role(U, R), role_group(R, G), group_right(G, P).    test.dlgp:1
SELECT DISTINCT h.c1, g.c2
FROM has_role AS h
JOIN role_group AS r ON r.c1 = h.c2
JOIN group_right AS g ON g.c1 = r.c2;
