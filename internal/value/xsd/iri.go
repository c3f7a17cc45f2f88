package xsd

import (
	"strings"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// notInIRI lists, for a class of a pattern, the characters that no IRI has. Those below a space are not listed.
const notInIRI = " <>\"{}|^`\\"

// IRI returns the one that text refers to, by section 5.2 of RFC 3986. resolve does the same for a
// constant. If that has no base, a relative one stays so.
func (f *Functions) IRI(text *sql.Expr, resolve func(string) string) *sql.Expr {
	if constant, isConstant := text.Literal(); isConstant {
		if strings.ContainsFunc(constant, func(r rune) bool { return r < ' ' || strings.ContainsRune(notInIRI, r) }) {
			return sql.Null
		}
		return sql.Text(resolve(constant))
	}
	return f.let(text, func(t *sql.Expr) *sql.Expr {
		isValid := sql.Compare(t, "!~", sql.Text(`[\x01-\x1f`+notInIRI+`\]`))
		if !f.isPostgres() {
			isValid = sql.Test("{0} NOT GLOB '*[' || char(1) || {1}", t, sql.Text("-"+notInIRI+"]*"))
		}
		if resolve("") == "" {
			return sql.If(isValid, t)
		}
		return sql.If(isValid, sql.Case(sql.When(f.Engine.IsAbsolute(t), t), sql.Else(f.resolved(t, resolve))))
	})
}

// resolved returns a relative reference in full.
func (f *Functions) resolved(reference *sql.Expr, resolve func(string) string) *sql.Expr {
	root := strings.TrimSuffix(resolve("/"), "/")
	first := sql.Form("substr({0}, 1, 1)", reference)
	directory := sql.Case(sql.When(sql.Equal(first, sql.Text("/")), sql.Text("")), sql.Else(sql.Text(strings.TrimPrefix(strings.TrimSuffix(resolve("x"), "x"), root))))
	pathEnd := f.position(sql.Operation("replace({0}, '#', '?') || '?'", reference), sql.Text("?"))
	path := Concat(directory, sql.Form("substr({0}, 1, {1} - 1)", reference, pathEnd))
	return sql.Case(
		sql.When(sql.Test("{0} IN ('', '#')", first), Concat(sql.Text(resolve("")), reference)),
		sql.When(sql.Test("{0} = '?'", first), Concat(sql.Text(strings.TrimSuffix(resolve("?"), "?")), reference)),
		sql.When(sql.Test("{0} LIKE '//%'", reference), Concat(sql.Text(strings.TrimSuffix(resolve("//x"), "//x")), reference)),
		sql.Else(Concat(sql.Text(root), f.withoutDotSegments(path), sql.Call("substr", reference, pathEnd))))
}

// withoutDotSegments moves one segment at a time from the rest of a path to what is done, which ends in a slash.
// Trimming all characters but the slash drops the last segment.
func (f *Functions) withoutDotSegments(path *sql.Expr) *sql.Expr {
	const walk = `(WITH RECURSIVE _path (done, rest) AS (
  SELECT '', {0} || '/'
  UNION ALL
  SELECT CASE substr(rest, 1, {1})
    WHEN './' THEN done
    WHEN '../' THEN CASE WHEN length(done) < 2 THEN done ELSE rtrim(substr(done, 1, length(done) - 1), replace(done, '/', '')) END
    ELSE done || substr(rest, 1, {1}) END, substr(rest, {1} + 1)
  FROM _path WHERE rest <> ''
)
SELECT CASE WHEN {0} LIKE '%/.' OR {0} LIKE '%/..' THEN done ELSE substr(done, 1, length(done) - 1) END FROM _path WHERE rest = '')`
	return f.let(path, func(p *sql.Expr) *sql.Expr {
		hasDots := sql.Test("'/' || {0} LIKE '%/.%'", p)
		return sql.Case(sql.When(hasDots, sql.Form(walk, f.Engine.Recollated(p), f.position(sql.Column("", "rest"), sql.Text("/")))), sql.Else(p))
	})
}
