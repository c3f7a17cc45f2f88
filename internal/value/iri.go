package value

import "github.com/rewritesql/rewrite-sql/internal/sqltree"

// PercentEncoded returns text as it stands in an IRI template, which keeps the characters beyond ASCII.
func (engine Engine) PercentEncoded(text *sqltree.Expr) *sqltree.Expr {
	if engine == Postgres {
		return postgresEncoded(text, `E'[\\x01-,/:-@[-^\x60{-}\\x7f]'`, "'%' || upper(lpad(to_hex(ascii(_c)), 2, '0'))")
	}
	return sqliteEncoded(text, "('*[^A-Za-z0-9._~' || char(128) || '-' || char(1114111) || '-]*')", "printf('%%%02X', unicode(_rest))")
}

// URIEncoded is PercentEncoded for a URI, in which those too are encoded, as the bytes of their UTF-8.
func (engine Engine) URIEncoded(text *sqltree.Expr) *sqltree.Expr {
	if engine == Postgres {
		return postgresEncoded(text, "'[^A-Za-z0-9._~-]'", `regexp_replace(upper(encode(convert_to(_c, 'UTF8'), 'hex')), '..', E'%\\&', 'g')`)
	}
	return sqliteEncoded(text, "'*[^A-Za-z0-9._~-]*'", "(SELECT CASE WHEN _u < 128 THEN printf('%%%02X', _u)"+
		" WHEN _u < 2048 THEN printf('%%%X%%%X', 192 + _u / 64, 128 + _u % 64)"+
		" WHEN _u < 65536 THEN printf('%%%X%%%X%%%X', 224 + _u / 4096, 128 + _u / 64 % 64, 128 + _u % 64)"+
		" ELSE printf('%%%X%%%X%%%X%%%X', 240 + _u / 262144, 128 + _u / 4096 % 64, 128 + _u / 64 % 64, 128 + _u % 64) END"+
		" FROM (SELECT unicode(_rest) AS _u))")
}

// postgresEncoded encodes each character, _c, that matches the pattern of the reserved ones.
func postgresEncoded(text *sqltree.Expr, reserved, encoded string) *sqltree.Expr {
	return sqltree.Form(`CASE WHEN {0} COLLATE "C" ~ `+reserved+" THEN (SELECT string_agg(CASE WHEN _c ~ "+reserved+
		" THEN "+encoded+" ELSE _c END, '' ORDER BY _n)"+
		" FROM unnest(string_to_array({0}, NULL)) WITH ORDINALITY AS _s (_c, _n)) ELSE {0} END", text)
}

// sqliteEncoded is postgresEncoded for the first character of _rest.
func sqliteEncoded(text *sqltree.Expr, reserved, encoded string) *sqltree.Expr {
	return sqltree.Form("CASE WHEN {0} GLOB "+reserved+" THEN (WITH RECURSIVE _s (_done, _rest) AS (SELECT '', {0}"+
		" UNION ALL SELECT _done || CASE WHEN substr(_rest, 1, 1) GLOB "+reserved+" THEN "+encoded+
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
