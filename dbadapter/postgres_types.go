package dbadapter

import (
	"context"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// typeParts has a row for a type, and then for each that it is made of: a domain's base, an array's
// elements, a composite's fields, a range's bounds. Only from version 14 has pg_range a rngmultitypid.
const typeParts = `
	WITH RECURSIVE part (oid, modifier, depth) AS (
		SELECT CAST($1 AS oid), CAST($2 AS integer), 0
		UNION ALL
		SELECT inside.*, depth + 1 FROM part JOIN pg_type AS t ON t.oid = part.oid, LATERAL (
			SELECT t.typbasetype, t.typtypmod WHERE t.typtype = 'd'
			UNION ALL SELECT t.typelem, -1 WHERE t.typtype <> 'd' AND t.typcategory = 'A'
			UNION ALL SELECT atttypid, -1 FROM pg_attribute WHERE attrelid = t.typrelid AND attnum > 0 AND NOT attisdropped
			UNION ALL SELECT rngsubtype, -1 FROM pg_range AS r WHERE t.typtype IN ('r', 'm')
				AND t.oid IN (rngtypid, CAST(to_jsonb(r) ->> 'rngmultitypid' AS oid))) AS inside)
	SELECT t.oid, CASE WHEN t.typtype = 'b' AND t.typcategory = 'A' THEN 'a' ELSE t.typtype END,
		format_type(t.oid, part.modifier), format_type(t.oid, -1), (
			SELECT CASE WHEN n.nspname = 'pg_catalog' THEN format_type(t.oid, -1)
				ELSE format('%I.%I%s', n.nspname, named.typname, CASE WHEN named.oid <> t.oid THEN '[]' END) END
			FROM pg_type AS named JOIN pg_namespace AS n ON n.oid = named.typnamespace
			WHERE named.oid = coalesce((SELECT oid FROM pg_type WHERE oid = t.typelem AND typarray = t.oid), t.oid)),
		t.typcategory = 'S' AND t.typlen > 0,
		concat(ARRAY(SELECT (oid, enumlabel) FROM pg_enum WHERE enumtypid = t.oid ORDER BY oid),
			ARRAY(SELECT attnum FROM pg_attribute WHERE attrelid = t.typrelid AND attnum > 0 AND NOT attisdropped ORDER BY attnum))
	FROM part JOIN pg_type AS t ON t.oid = part.oid ORDER BY part.depth`

// operatorClasses has those that sort or hash a base type: first any of a type that it is stored as,
// as varchar is as text, and then its own. Each comes with the schema of its =, and whether it has a hash of 64 bits.
const operatorClasses = `
	SELECT m.amname, quote_ident(n.nspname), long.oid IS NOT NULL
	FROM (SELECT CAST($1 AS oid), TRUE
		UNION ALL SELECT casttarget, FALSE FROM pg_cast WHERE castsource = CAST($1 AS oid) AND castmethod = 'b' AND castcontext = 'i') AS t (oid, is_own)
	JOIN pg_opclass AS c ON c.opcintype = t.oid AND c.opcdefault
	JOIN pg_am AS m ON m.oid = c.opcmethod AND m.amname IN ('btree', 'hash')
	JOIN pg_amop AS a ON a.amopfamily = c.opcfamily AND a.amoplefttype = t.oid AND a.amoprighttype = t.oid
	JOIN pg_operator AS o ON o.oid = a.amopopr AND o.oprname = '='
	JOIN pg_namespace AS n ON n.oid = o.oprnamespace
	LEFT JOIN pg_amproc AS long ON long.amprocfamily = c.opcfamily AND long.amproclefttype = t.oid AND long.amprocnum = 2
	ORDER BY t.is_own`

// typeSort is pg_type's typtype, but that arrays have their own.
type typeSort string

const (
	baseSort      typeSort = "b"
	compositeSort typeSort = "c"
	domainSort    typeSort = "d"
	enumSort      typeSort = "e"
	pseudoSort    typeSort = "p"
)

// typePart is a row of typeParts.
type typePart struct {
	oid  int
	sort typeSort
	// modified is the name with any length or scale.
	modified, name, qualified string
	// isShortText is set for name, which would cut a constant short.
	isShortText bool
	// members lists an enum's labels, or a composite's fields.
	members string
}

// typeParts returns the parts of the type below any domains, and whether there were any.
func (e *postgresEngine) typeParts(ctx context.Context, key typeKey) (parts []typePart, isDomain bool, err error) {
	rows, err := texts(ctx, e, typeParts, key.oid, key.modifier)
	if err != nil {
		return nil, false, err
	}
	for _, row := range rows {
		part := typePart{
			oid: number(row[0]), sort: typeSort(row[1]), modified: row[2], name: row[3], qualified: row[4],
			isShortText: row[5] == "true", members: row[6],
		}
		if part.sort != domainSort {
			parts = append(parts, part)
		}
	}
	return parts, typeSort(rows[0][1]) == domainSort, nil
}

// typeAbilities says what the default operator classes of a base type can do.
type typeAbilities struct {
	sorts, hashes, hashesLong bool
	// operators is the schema of its =.
	operators string
}

func (e *postgresEngine) abilitiesOf(ctx context.Context, part typePart) (able typeAbilities, err error) {
	rows, err := texts(ctx, e, operatorClasses, strconv.Itoa(part.oid))
	for _, row := range rows {
		if row[0] == "btree" {
			able.sorts, able.operators = true, row[1]
		} else {
			able.hashes, able.hashesLong = !part.isShortText, row[2] == "true"
		}
	}
	return able, err
}

// firstToHashRows is the first version of PostgreSQL that can hash a composite.
const firstToHashRows = 14

// definedType returns a type that only PostgreSQL knows. Joins and UNION need values that can be both
// hashed and sorted; others, such as json, are held as text. So is a composite whose text is as good
// as itself, since results have had it so from the first release.
func (e *postgresEngine) definedType(ctx context.Context, parts []typePart) (value.Type, error) {
	whole := parts[0]
	if whole.sort == pseudoSort && whole.oid != pgtype.RecordOID || whole.isShortText || whole.oid == pgtype.QCharOID {
		return value.TextType, nil
	}
	d := value.Definition{
		Name: whole.name, Qualified: whole.qualified, Ordered: true, HasLongHash: true,
		Enum: whole.sort == enumSort, Composite: whole.sort == compositeSort || whole.oid == pgtype.RecordOID,
		Members: membersOf(parts),
	}
	hashes, hasRows := true, false
	for _, part := range parts {
		if d.Setting == "" || part.oid == pgtype.TimestamptzOID { // that is the one which our own sessions leave as it is
			d.Setting = spellingSettings[part.qualified]
		}
		switch part.sort {
		case pseudoSort:
			d.Ordered = false
		case compositeSort:
			hasRows = true
		case baseSort:
			able, err := e.abilitiesOf(ctx, part)
			if err != nil {
				return value.Type{}, err
			}
			d.Ordered = d.Ordered && able.sorts
			d.HasLongHash = d.HasLongHash && able.hashesLong
			hashes = hashes && able.hashes
			if part == whole && able.operators != "pg_catalog" {
				d.Operators = able.operators
			}
		}
	}
	hashesRows := e.version == 0 || e.version >= firstToHashRows
	keepsRows := hashesRows && slices.ContainsFunc(parts, hasSpellings)
	d.AsText = !d.Ordered || !hashes || hasRows && !keepsRows
	return value.Defined(d, whole.modified), nil
}

// membersOf returns a digest of the labels and fields within a type, or nothing if it has none.
func membersOf(parts []typePart) string {
	var members []string
	for _, part := range parts {
		if part.sort == enumSort || part.sort == compositeSort {
			members = append(members, part.qualified+part.members)
		}
	}
	if members == nil {
		return ""
	}
	slices.Sort(members)
	return capture.Digest(members...)
}

// hasSpellings reports whether equal values of a base type may differ in their text.
func hasSpellings(part typePart) bool {
	spelledOnce := []int{
		pgtype.Int2OID, pgtype.Int4OID, pgtype.Int8OID, pgtype.TextOID, pgtype.VarcharOID, pgtype.BoolOID, pgtype.UUIDOID,
		pgtype.TimeOID, pgtype.InetOID, pgtype.CIDROID, pgtype.MacaddrOID,
	}
	return part.sort == baseSort && !slices.Contains(spelledOnce, part.oid)
}

// spellingSettings has the setting that changes how PostgreSQL prints a type.
var spellingSettings = map[string]string{
	"date": "DateStyle", "timestamp without time zone": "DateStyle", "timestamp with time zone": "TimeZone",
	"interval": "IntervalStyle", "bytea": "bytea_output", "money": "lc_monetary",
	"real": "extra_float_digits", "double precision": "extra_float_digits", "point": "extra_float_digits",
	"line": "extra_float_digits", "lseg": "extra_float_digits", "box": "extra_float_digits",
	"path": "extra_float_digits", "polygon": "extra_float_digits", "circle": "extra_float_digits",
	"regclass": "search_path", "regtype": "search_path", "regproc": "search_path", "regprocedure": "search_path",
	"regoper": "search_path", "regoperator": "search_path", "regconfig": "search_path", "regdictionary": "search_path",
	"regcollation": "search_path",
}
