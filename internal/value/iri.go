package value

import "github.com/rewritesql/rewrite-sql/internal/sqltree"

// PercentEncoded returns text as it stands in an IRI template.
func (engine Engine) PercentEncoded(text *sqltree.Expr) *sqltree.Expr {
	if engine == Postgres {
		const reserved = `E'[\\x01-,/:-@[-^\x60{-}\\x7f]'`
		return sqltree.Form(`CASE WHEN {0} COLLATE "C" ~ `+reserved+" THEN (SELECT string_agg(CASE WHEN _c ~ "+reserved+
			" THEN '%' || upper(lpad(to_hex(ascii(_c)), 2, '0')) ELSE _c END, '' ORDER BY _n)"+
			" FROM unnest(string_to_array({0}, NULL)) WITH ORDINALITY AS _s (_c, _n)) ELSE {0} END", text)
	}
	const reserved = "('*[^A-Za-z0-9._~' || char(128) || '-' || char(1114111) || '-]*')"
	return sqltree.Form("CASE WHEN {0} GLOB "+reserved+" THEN (WITH RECURSIVE _s (_done, _rest) AS (SELECT '', {0}"+
		" UNION ALL SELECT _done || CASE WHEN substr(_rest, 1, 1) GLOB "+reserved+" THEN printf('%%%02X', unicode(_rest))"+
		" ELSE substr(_rest, 1, 1) END, substr(_rest, 2) FROM _s WHERE _rest <> '') SELECT _done FROM _s WHERE _rest = '') ELSE {0} END", text)
}

// IsAbsolute tests whether text starts with the scheme of an IRI.
func (engine Engine) IsAbsolute(text *sqltree.Expr) *sqltree.Expr {
	if engine == Postgres {
		return sqltree.Infix("~", text, sqltree.Text("^[A-Za-z][A-Za-z0-9+.-]*:"))
	}
	return sqltree.And(
		sqltree.Test("{0} GLOB '[A-Za-z]*:*'", text),
		sqltree.Test("substr({0}, 1, instr({0}, ':') - 1) NOT GLOB '*[^A-Za-z0-9+.-]*'", text))
}
