package sqlgen

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
)

// SQLite returns the dialect of SQLite 3.38 and later.
func SQLite() Dialect { return sqlite{} }

type sqlite struct{}

// Quote writes control characters by number, so that a literal stays on its line.
func (sqlite) Quote(text string) string {
	var parts []string
	for text != "" || parts == nil {
		end := strings.IndexFunc(text, func(r rune) bool { return r < ' ' })
		if end < 0 {
			end = len(text)
		}
		if end > 0 || text == "" {
			parts, text = append(parts, "'"+strings.ReplaceAll(text[:end], "'", "''")+"'"), text[end:]
		} else {
			parts, text = append(parts, "char("+strconv.Itoa(int(text[0]))+")"), text[1:]
		}
	}
	return concatenation(parts)
}

// concatenation joins expressions as a balanced tree, since SQLite bounds the depth of one.
func concatenation(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	if len(parts) > 8 {
		parts = []string{concatenation(parts[:len(parts)/2]), concatenation(parts[len(parts)/2:])}
	}
	return "(" + strings.Join(parts, " || ") + ")"
}

// A decimal column has no type, as any would turn 1 into 1.0, or 1.0 into 1.
var sqliteTypes = map[datalog.Kind]string{
	datalog.SmallInt: "INTEGER", datalog.Integer: "INTEGER", datalog.BigInt: "INTEGER", datalog.Tag: "INTEGER",
	datalog.Real: "REAL", datalog.Double: "REAL", datalog.Text: "TEXT", datalog.Boolean: "BOOLEAN",
	datalog.Date: "DATE", datalog.Timestamp: "DATETIME", datalog.Binary: "BLOB",
}

func (sqlite) TypeName(t datalog.Type) string {
	if t.Name != "" {
		return t.Name
	}
	return sqliteTypes[t.Kind]
}

func (sqlite) text(e expr) string {
	switch e.kind() {
	case datalog.Text:
		return e.sql
	case datalog.Boolean:
		return "CASE " + e.sql + " WHEN 1 THEN 'true' WHEN 0 THEN 'false' ELSE CAST(" + e.sql + " AS TEXT) END"
	case datalog.Binary:
		return `('\x' || lower(hex(` + e.sql + ")))"
	case datalog.Decimal, datalog.Real, datalog.Double:
		return "CAST(CASE WHEN " + e.sql + " = CAST(" + e.sql + " AS INTEGER) THEN CAST(" + e.sql + " AS INTEGER) ELSE " + e.sql + " END AS TEXT)"
	}
	return "CAST(" + e.sql + " AS TEXT)"
}

func (s sqlite) lexical(e expr) string {
	switch e.kind() {
	case datalog.Timestamp:
		return "replace(" + e.sql + ", ' ', 'T')"
	case datalog.Binary:
		return "hex(" + e.sql + ")"
	case datalog.Real, datalog.Double:
		printed := "printf('%.14e', " + e.sql + ")"
		at := "instr(" + printed + ", 'e')"
		return "(replace(rtrim(substr(" + printed + ", 1, " + at + " - 1), '0') || 'E', '.E', '.0E') || CAST(substr(" + printed + ", " + at + " + 1) AS INTEGER))"
	}
	return s.text(e)
}

func (sqlite) percentEncoded(text string) string {
	const reserved = "'*[^A-Za-z0-9._~' || char(128) || '-' || char(1114111) || '-]*'"
	return "CASE WHEN " + text + " GLOB (" + reserved + ") THEN (WITH RECURSIVE _s (_done, _rest) AS (SELECT '', " + text +
		" UNION ALL SELECT _done || CASE WHEN substr(_rest, 1, 1) GLOB (" + reserved + ") THEN printf('%%%02X', unicode(_rest))" +
		" ELSE substr(_rest, 1, 1) END, substr(_rest, 2) FROM _s WHERE _rest <> '') SELECT _done FROM _s WHERE _rest = '') ELSE " + text + " END"
}

func (sqlite) isAbsolute(text string) string {
	return text + " GLOB '[A-Za-z]*:*' AND substr(" + text + ", 1, instr(" + text + ", ':') - 1) NOT GLOB '*[^A-Za-z0-9+.-]*'"
}

// cast has little to do, as a value keeps its own type in any column.
func (sqlite) cast(e expr, to datalog.Type) string {
	switch {
	case e.sql == "NULL":
	case to.Kind == datalog.Double && e.kind() != datalog.Double:
		return "CAST(" + e.sql + " AS REAL)"
	case to.Kind.IsNumber() && e.kind() == datalog.Text:
		return "CAST(" + e.sql + " AS NUMERIC)"
	case to.Kind == datalog.Boolean && e.kind() == datalog.Text:
		return "(" + e.sql + " = 'true')"
	}
	return e.sql
}

func (s sqlite) binary(text string) string { return "X" + s.Quote(strings.TrimPrefix(text, `\x`)) }

func (sqlite) recollated(column string) string { return "(" + column + " COLLATE BINARY)" }

func (s sqlite) parameter(n int, t datalog.Type) string {
	if t.Kind.IsNumber() {
		return s.cast(expr{"?" + strconv.Itoa(n), textType}, t)
	}
	return "?" + strconv.Itoa(n)
}

func (sqlite) plansJoins() bool { return false }

// recursion is direct for linear rules. SQLite runs those on one row at a time, so for others all
// facts ride in one row, as JSON, until a round adds none.
func (sqlite) recursion(r *recursion) (string, error) {
	if r.stratum.IsLinear() && r.steps() < 2*maxTerms {
		start, step := r.split(r.table.name)
		first := compound("UNION", selects(start, r.table.columns))
		if len(start) > maxTerms/2 {
			first = "SELECT * FROM " + parenthesised(first)
		}
		return r.table.defined(strings.Join(append([]string{first}, selects(step, nil)...), "\nUNION\n")), nil
	}
	if slices.ContainsFunc(r.table.types, func(t datalog.Type) bool { return t.Kind == datalog.Binary }) {
		return "", errors.New("one SQLite statement cannot carry BLOB values through non-linear recursion: use materialize, or --via fixpoint")
	}

	var packed, unpacked []string
	for i, column := range r.table.columns {
		if kind := r.table.types[i].Kind; kind.IsNumber() && !kind.IsInteger() { // JSON alone would round it
			column = "CASE typeof(" + column + ") WHEN 'real' THEN json(quote(" + column + ")) ELSE " + column + " END"
		}
		packed, unpacked = append(packed, column), append(unpacked, "value ->> "+strconv.Itoa(i))
	}
	pack := "SELECT json_group_array(json_array(" + list(packed) + "))"
	rounds := r.newTable("rounds", []string{"facts", "before"}, nil)
	known := r.newTable("known", r.table.columns, nil)
	start, step := r.split(known.name)
	round := "WITH " + known.name + " (" + list(known.columns) + ") AS MATERIALIZED (SELECT " + list(unpacked) + " FROM json_each(" + rounds.name + ".facts))\n" +
		pack + " FROM " + parenthesised(compound("UNION", append([]string{"SELECT * FROM " + known.name}, selects(step, nil)...)))
	return rounds.defined(pack+", -1 FROM "+parenthesised(union(start, r.table.columns))+"\nUNION ALL\nSELECT "+parenthesised(round)+
		", json_array_length(facts)\nFROM "+rounds.name+" WHERE json_array_length(facts) > before") + ",\n" +
		r.table.defined("SELECT DISTINCT "+list(unpacked)+" FROM (SELECT facts FROM "+rounds.name+" WHERE json_array_length(facts) = before), json_each(facts)"), nil
}

func (sqlite) numbered(table string, columns []string) string {
	return "(WITH _row (" + list(columns) + ") AS (SELECT * FROM " + table + ") SELECT * FROM _row)"
}
