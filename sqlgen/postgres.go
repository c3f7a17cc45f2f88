package sqlgen

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
)

// Postgres returns the dialect of PostgreSQL 13 and later.
func Postgres() Dialect { return postgres{} }

type postgres struct{}

// Quote writes backslashes and control characters as escapes, so that a literal stays on its line
// and means the same under any setting.
func (postgres) Quote(text string) string {
	text = strings.ReplaceAll(text, "'", "''")
	if !strings.ContainsFunc(text, func(r rune) bool { return r == '\\' || r < ' ' }) {
		return "'" + text + "'"
	}
	escaped := []byte("E'")
	for _, c := range []byte(text) {
		if c == '\\' || c < ' ' {
			escaped = fmt.Appendf(escaped, `\x%02x`, c)
		} else {
			escaped = append(escaped, c)
		}
	}
	return string(escaped) + "'"
}

var postgresTypes = map[datalog.Kind]string{
	datalog.SmallInt: "smallint", datalog.Integer: "integer", datalog.BigInt: "bigint", datalog.Decimal: "numeric",
	datalog.Real: "real", datalog.Double: "double precision", datalog.Text: "text", datalog.Boolean: "boolean",
	datalog.Date: "date", datalog.Timestamp: "timestamp without time zone", datalog.TimestampTZ: "timestamp with time zone",
	datalog.Time: "time without time zone", datalog.UUID: "uuid", datalog.Binary: "bytea", datalog.Tag: "integer",
}

func (postgres) TypeName(t datalog.Type) string {
	if t.Name != "" {
		return t.Name
	}
	return postgresTypes[t.Kind]
}

func (postgres) text(e expr) string {
	switch e.kind() {
	case datalog.Text:
		return e.sql
	case datalog.Decimal:
		return "CAST(trim_scale(" + e.sql + ") AS text)"
	case datalog.Date, datalog.Timestamp: // a cast would follow the reader's DateStyle
		return "replace(to_json(" + e.sql + ") #>> '{}', 'T', ' ')"
	case datalog.TimestampTZ:
		return "regexp_replace(replace(to_json(" + e.sql + ") #>> '{}', 'T', ' '), '([+-][0-9]{2}):00( BC)?$', E'\\\\1\\\\2')"
	}
	return "CAST(" + e.sql + " AS text)"
}

func (p postgres) lexical(e expr) string {
	switch e.kind() {
	case datalog.Date, datalog.Timestamp, datalog.TimestampTZ:
		return "(to_json(" + e.sql + ") #>> '{}')"
	case datalog.Other:
		if strings.HasPrefix(e.ofType.Name, "character(") { // a cast would drop the padding
			return "textin(bpcharout(" + e.sql + "))"
		}
	case datalog.Binary:
		return "upper(encode(" + e.sql + ", 'hex'))"
	case datalog.Real, datalog.Double:
		text := p.text(e)
		return "CASE " + text + " WHEN 'NaN' THEN 'NaN' WHEN 'Infinity' THEN 'INF' WHEN '-Infinity' THEN '-INF' ELSE " +
			"regexp_replace(to_char(CAST(" + text + " AS numeric), '9.9999999999999999EEEE'), " +
			`'^ ?(-?[0-9][.][0-9](?:[0-9]*[1-9])?)0*e(?:[+]|(-))0?([0-9]+)$', E'\\1E\\2\\3') END`
	}
	return p.text(e)
}

func (postgres) percentEncoded(text string) string {
	const reserved = `E'[\\x01-,/:-@[-^\x60{-}\\x7f]'`
	return "CASE WHEN " + text + ` COLLATE "C" ~ ` + reserved + " THEN (SELECT string_agg(CASE WHEN _c ~ " + reserved +
		" THEN '%' || upper(lpad(to_hex(ascii(_c)), 2, '0')) ELSE _c END, '' ORDER BY _n)" +
		" FROM unnest(string_to_array(" + text + ", NULL)) WITH ORDINALITY AS _s (_c, _n)) ELSE " + text + " END"
}

func (postgres) isAbsolute(text string) string { return text + " ~ '^[A-Za-z][A-Za-z0-9+.-]*:'" }

func (p postgres) cast(e expr, to datalog.Type) string {
	if e.kind().IsFloat() && to.Kind != e.kind() { // by way of text, 0.1 stays 0.1 and no digit is lost
		e.sql = p.text(e)
	}
	return "CAST(" + e.sql + " AS " + protect(p.TypeName(to)) + ")"
}

func (p postgres) binary(text string) string { return p.Quote(text) }

func (postgres) recollated(column string) string { return "(" + column + ` COLLATE "default")` }

func (p postgres) parameter(n int, t datalog.Type) string {
	return "CAST($" + strconv.Itoa(n) + " AS " + p.TypeName(t) + ")"
}

func (postgres) plansJoins() bool { return true }

// recursion works round the rule that the recursive table may be mentioned once, by giving that
// mention a name. It holds only the last round's rows, so rules that join it with itself need
// every fact carried into each round, until one adds nothing.
func (postgres) recursion(r *recursion) (string, error) {
	if r.stratum.IsLinear() {
		if r.steps() == 1 {
			start, step := r.split(r.table.name)
			return r.table.defined(compound("UNION", selects(start, nil)) + "\nUNION\n" + step[0].sql(false, nil)), nil
		}
		last := r.names.name("_", "last")
		start, step := r.split(last)
		return r.table.defined(compound("UNION", selects(start, nil)) + "\nUNION " + parenthesised(
			"WITH "+last+" AS (SELECT * FROM "+r.table.name+")\n"+compound("UNION ALL", selects(step, nil)))), nil
	}

	columns := list(r.table.columns)
	rounds := r.newTable("rounds", append([]string{"done"}, r.table.columns...), nil)
	known, fresh := r.names.name("_", "known"), r.names.name("_", "fresh")
	start, step := r.split(known)
	round := "WITH " + known + " AS (SELECT " + columns + " FROM " + rounds.name + " WHERE NOT done),\n" +
		fresh + " AS " + parenthesised(compound("UNION ALL", selects(step, nil))+"\nEXCEPT\nSELECT * FROM "+known) + "\n" +
		"SELECT NOT EXISTS (SELECT 1 FROM " + fresh + "), * FROM (SELECT * FROM " + known + " UNION ALL SELECT * FROM " + fresh + ") AS facts"
	return rounds.defined("SELECT FALSE, * FROM "+parenthesised(union(start, r.table.columns))+" AS facts\nUNION ALL "+parenthesised(round)) +
		",\n" + r.table.defined("SELECT "+columns+" FROM "+rounds.name+" WHERE done"), nil
}

func (postgres) numbered(table string, columns []string) string {
	return "(SELECT * FROM " + table + " AS t (" + list(columns) + "))"
}

// DuplicateTest returns a PostgreSQL query with a row for each relation, in order. It is true only if
// no two of the relation's rows are equal: equal rows have equal hashes.
func DuplicateTest(relations []*datalog.Relation) string {
	tests := make([]string, len(relations))
	for i, r := range relations {
		hash := "0"
		for _, v := range r.Values {
			column := r.Table.Columns[v.Columns[0]]
			if name := "t." + identifier(column.Name); column.Type.Kind == datalog.Text {
				hash = "hashtextextended(" + name + ", " + hash + ")"
			} else {
				hash = "hash_array_extended(ARRAY[" + name + "], " + hash + ")"
			}
		}
		tests[i] = "SELECT count(*) = count(DISTINCT " + hash + "), " + strconv.Itoa(i) + " AS n FROM " + protect(r.Table.SQL) + " AS t"
	}
	return finish(compound("UNION ALL", tests) + "\nORDER BY n")
}
