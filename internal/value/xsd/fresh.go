package xsd

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Random returns the text of a number from 0 up to 1. Like UUID, it differs each time that it is computed.
func (f *Functions) Random() *sql.Expr {
	return sql.Form(f.pick("to_char(floor(random() * 1e15), 'FM\"0.\"000000000000000')", "printf('0.%015d', abs(random() % 1000000000000000))"))
}

// UUID returns the text of a random one.
func (f *Functions) UUID() *sql.Expr {
	return sql.Form(f.pick("CAST(gen_random_uuid() AS text)",
		"printf('%08x-%04x-4%03x-%04x-%012x', random() & 0xffffffff, random() & 0xffff, random() & 0xfff, random() & 0x3fff | 0x8000, random() & 0xffffffffffff)"))
}

// Now returns the lexical form of the present instant, which is the same throughout a statement.
func (f *Functions) Now() *sql.Expr {
	if f.isPostgres() {
		return f.Engine.Lexical(value.Expr{SQL: sql.Call("now"), Type: value.Type{Kind: value.TimestampTZ}})
	}
	// SQLite reads the clock again for each row that it returns.
	now := sql.Form("rtrim(rtrim(strftime('%Y-%m-%dT%H:%M:%f', 'now'), '0'), '.') || 'Z'")
	return sql.Form("(SELECT instant FROM {0})", f.row("xsd_clock", sql.Output{Value: now, Name: "instant"}))
}
