-- LUBM's queries by hand: right for any data in the source tables, and with every test left out that
-- the ontology makes needless. The views only spell out unions, so that each test can use an index.
CREATE VIEW works AS TABLE src_worksfor UNION ALL TABLE src_headof;
CREATE VIEW belongs AS TABLE src_memberof UNION ALL TABLE works;
CREATE VIEW degree AS TABLE src_undergraduatedegreefrom UNION ALL TABLE src_mastersdegreefrom UNION ALL TABLE src_doctoraldegreefrom;
CREATE VIEW course AS TABLE src_course UNION ALL TABLE src_graduatecourse
  UNION ALL SELECT c2 FROM src_teacherof UNION ALL SELECT c2 FROM src_teachingassistantof;
CREATE VIEW pupil AS TABLE src_undergraduatestudent UNION ALL TABLE src_graduatestudent;
CREATE VIEW ranked AS TABLE src_fullprofessor UNION ALL TABLE src_associateprofessor UNION ALL TABLE src_assistantprofessor
  UNION ALL SELECT c2 FROM src_advisor;
CREATE VIEW person AS TABLE pupil UNION ALL TABLE ranked UNION ALL TABLE src_lecturer UNION ALL TABLE src_researchassistant
  UNION ALL TABLE src_teachingassistant UNION ALL SELECT c1 FROM belongs UNION ALL SELECT c1 FROM degree
  UNION ALL SELECT c1 FROM src_advisor UNION ALL SELECT c1 FROM src_emailaddress UNION ALL SELECT c1 FROM src_telephone
  UNION ALL SELECT c1 FROM src_teacherof UNION ALL SELECT c1 FROM src_teachingassistantof UNION ALL SELECT c2 FROM src_publicationauthor;

-- query 1
SELECT DISTINCT t.c1 FROM src_takescourse t
WHERE t.c2 = 'Department0-University0-GraduateCourse0' AND t.c1 IN (TABLE src_graduatestudent)

-- query 2
SELECT DISTINCT d.c1, d.c2, b.c2 FROM src_undergraduatedegreefrom d JOIN belongs b ON b.c1 = d.c1
JOIN (WITH RECURSIVE up AS (SELECT * FROM src_suborganizationof WHERE c1 IN (TABLE src_department)
  UNION SELECT up.c1, s.c2 FROM up JOIN src_suborganizationof s ON s.c1 = up.c2) TABLE up) u ON u.c1 = b.c2 AND u.c2 = d.c2
WHERE d.c1 IN (TABLE src_graduatestudent)

-- query 3
SELECT DISTINCT c1 FROM src_publicationauthor WHERE c2 = 'Department0-University0-AssistantProfessor0'

-- query 4
SELECT DISTINCT w.c1, n.c2, e.c2, t.c2
FROM works w JOIN src_name n USING (c1) JOIN src_emailaddress e USING (c1) JOIN src_telephone t USING (c1)
WHERE w.c2 = 'Department0-University0' AND (EXISTS (SELECT 1 FROM ranked r WHERE r.c1 = w.c1)
  OR EXISTS (SELECT 1 FROM src_headof h JOIN src_department d ON d.c1 = h.c2 WHERE h.c1 = w.c1))

-- query 5
SELECT DISTINCT c1 FROM belongs WHERE c2 = 'Department0-University0'

-- query 6
SELECT c1 FROM pupil UNION
SELECT t.c1 FROM src_takescourse t WHERE NOT EXISTS (SELECT 1 FROM pupil p WHERE p.c1 = t.c1)
  AND EXISTS (SELECT 1 FROM course c WHERE c.c1 = t.c2) AND EXISTS (SELECT 1 FROM person p WHERE p.c1 = t.c1)

-- query 7
SELECT DISTINCT t.c1, t.c2 FROM src_teacherof o JOIN src_takescourse t ON t.c2 = o.c2
WHERE o.c1 = 'Department0-University0-AssociateProfessor0' AND EXISTS (SELECT 1 FROM person p WHERE p.c1 = t.c1)

-- query 8
WITH RECURSIVE below AS (SELECT c1 FROM src_suborganizationof WHERE c2 = 'University0'
  UNION SELECT s.c1 FROM below JOIN src_suborganizationof s ON s.c2 = below.c1)
SELECT DISTINCT b.c1, b.c2, e.c2 FROM belongs b JOIN src_emailaddress e USING (c1)
WHERE b.c2 IN (TABLE below INTERSECT TABLE src_department) AND (EXISTS (SELECT 1 FROM pupil p WHERE p.c1 = b.c1)
  OR EXISTS (SELECT 1 FROM src_takescourse t JOIN course c ON c.c1 = t.c2 WHERE t.c1 = b.c1))

-- query 9
SELECT DISTINCT a.c1, a.c2, t.c2 FROM src_advisor a JOIN src_teacherof o ON o.c1 = a.c2
JOIN src_takescourse t ON t.c1 = a.c1 AND t.c2 = o.c2

-- query 10
SELECT DISTINCT t.c1 FROM src_takescourse t WHERE t.c2 = 'Department0-University0-GraduateCourse0'
  AND (EXISTS (SELECT 1 FROM pupil p WHERE p.c1 = t.c1) OR EXISTS (SELECT 1 FROM person p WHERE p.c1 = t.c1)
    AND EXISTS (SELECT 1 FROM src_takescourse u JOIN course c ON c.c1 = u.c2 WHERE u.c1 = t.c1))

-- query 11
WITH RECURSIVE below AS (SELECT c1 FROM src_suborganizationof WHERE c2 = 'University0'
  UNION SELECT s.c1 FROM below JOIN src_suborganizationof s ON s.c2 = below.c1)
SELECT c1 FROM below WHERE c1 IN (TABLE src_researchgroup)

-- query 12
WITH RECURSIVE below AS (SELECT c1 FROM src_suborganizationof WHERE c2 = 'University0'
  UNION SELECT s.c1 FROM below JOIN src_suborganizationof s ON s.c2 = below.c1)
SELECT DISTINCT w.c1, w.c2 FROM works w WHERE w.c2 IN (TABLE below INTERSECT TABLE src_department)
  AND EXISTS (SELECT 1 FROM src_headof h JOIN src_department d ON d.c1 = h.c2 WHERE h.c1 = w.c1)

-- query 13
SELECT DISTINCT c1 FROM degree WHERE c2 = 'University0'

-- query 14
SELECT DISTINCT c1 FROM src_undergraduatestudent
