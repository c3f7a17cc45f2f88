package dbadapter

// These conditions say which constraints of a table c hold for every row that reading it gives.

// neverNull holds of a column a that is NOT NULL in c and in each child or partition below it. A
// foreign table does not enforce that, and from PostgreSQL 18 it may be declared NOT VALID.
const neverNull = `a.attnotnull AND NOT EXISTS (
	WITH RECURSIVE family (oid) AS (
		SELECT c.oid UNION SELECT i.inhrelid FROM family JOIN pg_inherits AS i ON i.inhparent = family.oid)
	SELECT 1 FROM family
	JOIN pg_class AS member ON member.oid = family.oid
	JOIN pg_attribute AS own ON own.attrelid = member.oid AND own.attname = a.attname
	WHERE NOT own.attnotnull OR member.relkind = 'f' OR EXISTS (
		SELECT 1 FROM pg_constraint AS k
		WHERE k.conrelid = member.oid AND k.contype = 'n' AND NOT k.convalidated AND own.attnum = ANY (k.conkey)))`

// isKey holds of an index x that is unique at every moment, and by the equality of its columns'
// types. An index covers partitions, but not inheritance children. Its collation does not matter:
// we compare text by code point, and no collation tells more texts apart.
const isKey = `x.indisunique AND x.indimmediate AND (c.relkind = 'p' OR NOT c.relhassubclass) AND NOT EXISTS (
	SELECT 1 FROM generate_series(0, x.indnkeyatts - 1) AS place
	JOIN pg_attribute AS a ON a.attrelid = c.oid AND a.attnum = x.indkey[place]
	JOIN pg_opclass AS used ON used.oid = x.indclass[place]
	LEFT JOIN pg_opclass AS usual ON usual.opcdefault AND usual.opcmethod = used.opcmethod AND usual.opcintype = a.atttypid
	WHERE NOT used.opcdefault OR used.oid <> usual.oid)`
