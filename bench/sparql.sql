-- SPARQL over LUBM's ontology and mapping, each beside SQL by hand over the views of lubm.sql. That is right for any
-- data in the tables, but for two liberties: iri() does not percent-encode, and the first ten rows may have repeats.
CREATE FUNCTION iri(key text) RETURNS text IMMUTABLE LANGUAGE sql RETURN 'http://example.org/lubm/' || key;

-- query the first ten triples
-- --w3c SELECT * { ?s ?p ?o } LIMIT 10
SELECT iri(c1), 'name', c2 FROM src_name LIMIT 10

-- query the first ten of a join
-- --w3c SELECT * { ?s ub:takesCourse ?c . ?t ub:teacherOf ?c } LIMIT 10
SELECT iri(s.c1), iri(s.c2), iri(t.c1) FROM src_takescourse s JOIN src_teacherof t USING (c2) LIMIT 10

-- query the first ten in order
-- SELECT * { ?s ub:takesCourse ?c } LIMIT 10
SELECT iri(c1) COLLATE "C", iri(c2) COLLATE "C" FROM (SELECT DISTINCT * FROM src_takescourse) t ORDER BY 1, 2 LIMIT 10

-- query OPTIONAL, from a constant
-- --w3c SELECT * { ?s ub:takesCourse :Department0-University0-Course0 OPTIONAL { ?s ub:advisor ?a . ?a ub:name ?n } }
SELECT DISTINCT iri(t.c1), iri(a.c2), n.c2 FROM src_takescourse t
LEFT JOIN (src_advisor a JOIN src_name n ON n.c1 = a.c2) ON a.c1 = t.c1 WHERE t.c2 = 'Department0-University0-Course0'

-- query OPTIONAL, from a small class
-- --w3c SELECT * { ?d a ub:Department OPTIONAL { ?d ub:name ?n } }
SELECT DISTINCT iri(d.c1), n.c2 FROM src_department d LEFT JOIN src_name n USING (c1)

-- query OPTIONAL, from a large class
-- --w3c SELECT * { ?s a ub:UndergraduateStudent OPTIONAL { ?s ub:advisor ?a } }
SELECT iri(s), iri(a) FROM (SELECT DISTINCT s.c1 s, a.c2 a FROM src_undergraduatestudent s LEFT JOIN src_advisor a USING (c1)) t

-- query NOT EXISTS, from a constant
-- --w3c SELECT ?s { ?s ub:memberOf :Department0-University0 FILTER NOT EXISTS { ?s ub:takesCourse ?c } }
SELECT DISTINCT iri(b.c1) FROM belongs b
WHERE b.c2 = 'Department0-University0' AND NOT EXISTS (SELECT 1 FROM src_takescourse t WHERE t.c1 = b.c1)

-- query MINUS, from a large class
-- --w3c SELECT ?s { ?s a ub:UndergraduateStudent MINUS { ?s ub:advisor ?a } }
SELECT iri(c1) FROM (SELECT DISTINCT c1 FROM src_undergraduatestudent s
  WHERE NOT EXISTS (SELECT 1 FROM src_advisor a WHERE a.c1 = s.c1)) t

-- query a subquery that counts, from a constant
-- --w3c SELECT * { :Department0-University0-FullProfessor0 ub:teacherOf ?c { SELECT ?c (COUNT(*) AS ?n) { ?s ub:takesCourse ?c } GROUP BY ?c } }
SELECT iri(t.c2), count(DISTINCT s.c1) FROM src_teacherof t JOIN src_takescourse s USING (c2)
WHERE t.c1 = 'Department0-University0-FullProfessor0' GROUP BY t.c2

-- query a count of all
-- --w3c SELECT ?c (COUNT(*) AS ?n) { ?s ub:takesCourse ?c } GROUP BY ?c
SELECT iri(c2), count(*) FROM (SELECT DISTINCT * FROM src_takescourse) t GROUP BY c2

-- query a path from a constant
-- --w3c SELECT ?x { :Department0-University0-GraduateStudent0 (ub:advisor|ub:worksFor|ub:subOrganizationOf)* ?x }
WITH RECURSIVE r (x) AS (SELECT 'Department0-University0-GraduateStudent0' UNION SELECT e.c2
  FROM r JOIN (TABLE src_advisor UNION ALL TABLE works UNION ALL TABLE src_suborganizationof) e ON e.c1 = r.x)
SELECT iri(x) FROM r

-- query a path to a constant
-- --w3c SELECT ?x { ?x (ub:advisor|ub:worksFor)+ :Department0-University0 }
WITH RECURSIVE e AS NOT MATERIALIZED (TABLE src_advisor UNION ALL TABLE works),
r (x) AS (SELECT c1 FROM e WHERE c2 = 'Department0-University0' UNION SELECT e.c1 FROM r JOIN e ON e.c2 = r.x)
SELECT iri(x) FROM r

-- query a path from a pattern
-- --w3c SELECT * { ?s ub:takesCourse :Department0-University0-GraduateCourse0 . ?s (ub:advisor|ub:worksFor)+ ?x }
WITH RECURSIVE e AS NOT MATERIALIZED (TABLE src_advisor UNION ALL TABLE works),
r (s, x) AS (SELECT e.c1, e.c2 FROM src_takescourse t JOIN e USING (c1) WHERE t.c2 = 'Department0-University0-GraduateCourse0'
  UNION SELECT r.s, e.c2 FROM r JOIN e ON e.c1 = r.x)
SELECT iri(s), iri(x) FROM r

-- query CONSTRUCT
-- --w3c CONSTRUCT { ?a :advises ?s } { ?s ub:advisor ?a }
SELECT iri(c2), iri('advises'), iri(c1) FROM (SELECT DISTINCT * FROM src_advisor) t
