package value

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// An expression cannot raise an error of its own on either engine. It can cause one that quotes a text.
const (
	abortStart = "[rewrite-sql: "
	abortEnd   = " ]"
)

// Abort returns a condition that stops the statement with a message if it is ever evaluated. It depends
// on a value of the row so that PostgreSQL does not evaluate it ahead.
func (engine Engine) Abort(message string, ofRow *sqltree.Expr) *sqltree.Expr {
	quoted := sqltree.Text(abortStart + message + abortEnd)
	if engine == Postgres {
		return sqltree.Form("CAST(concat({0}, left(CAST({1} AS text), 0)) AS boolean)", quoted, ofRow)
	}
	return sqltree.Form("json_extract('{}', {0})", quoted)
}

// AbortError is the message of an Abort.
type AbortError string

func (e AbortError) Error() string { return string(e) }

// Aborted returns an AbortError if Abort caused the given one, and else nil.
func Aborted(err error) error {
	before, rest, isAbort := strings.Cut(err.Error(), abortStart)
	end := strings.LastIndex(rest, abortEnd)
	switch {
	case !isAbort || end < 0:
		return nil
	case strings.Contains(before, "JSON path"): // SQLite quotes the text as a literal
		return AbortError(strings.ReplaceAll(rest[:end], "''", "'"))
	}
	return AbortError(rest[:end])
}
