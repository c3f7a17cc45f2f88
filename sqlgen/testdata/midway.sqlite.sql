INSERT OR IGNORE INTO _result
-- result(U, P) :- has_role(U, R), role_group(R, G), group_right(G, P).    test.dlgp:1
SELECT p.c2, g.c2
FROM (
  SELECT DISTINCT r.c2 AS c1, h.c1 AS c2
  FROM has_role AS h
  CROSS JOIN role_group AS r ON r.c1 = h.c2
  WHERE h.c1 IS NOT NULL
) AS p
CROSS JOIN group_right AS g ON g.c1 = p.c1
WHERE g.c2 IS NOT NULL;
