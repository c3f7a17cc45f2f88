//go:build unix

package main

// extension loads one into a schema that is on no session's path.
func extension(name string) string {
	return "CREATE SCHEMA IF NOT EXISTS ext; CREATE EXTENSION IF NOT EXISTS " + name + " SCHEMA ext"
}

func ofPostgres(declared string, values ...string) column {
	return column{postgres: declared, values: values}
}

// otherMeetings has the types that only PostgreSQL knows.
var otherMeetings = []meeting{
	{
		name: "own_citext", setup: extension("citext"),
		left: ofPostgres("ext.citext", "'Ann'", "'bob'", "'ANN'"), right: ofPostgres("ext.citext", "'ann'", "'Cy'"),
		equal: "1=1 3=1", constants: map[string]string{`aNN`: "1 3", `"BOB"`: "2", `7`: ""},
	},
	{
		name: "own_citext_text", setup: extension("citext"),
		left: ofPostgres("ext.citext", "'Ann'", "'bob'"), right: ofPostgres("text", "'ann'", "'bob'"),
		equal: "2=2",
	},
	{
		name: "own_enum", setup: "CREATE TYPE state AS ENUM ('open', 'it''s late', '7')",
		left: ofPostgres("state", "'open'", "'it''s late'", "'7'"), right: ofPostgres("state", "'7'", "'open'"),
		equal: "1=2 3=1", constants: map[string]string{`open`: "1", `7`: "3", `unheard`: "", `"OPEN"`: ""},
	},
	{
		name:  "own_domain",
		setup: extension("citext") + `; CREATE DOMAIN word AS ext.citext CHECK (length(VALUE) < 4); CREATE DOMAIN nick AS word NOT NULL`,
		left:  ofPostgres("nick", "'Ann'", "'bob'"), right: ofPostgres("ext.citext", "'ANN'", "'Annabel'"),
		equal: "1=1", constants: map[string]string{`ann`: "1", `annabel`: ""},
	},
	{
		name: "own_inet",
		left: ofPostgres("inet", "'10.0.0.1'", "'10.0.0.0/8'", "'::ffff:0:1'"), right: ofPostgres("cidr", "'10/8'", "'10.0.0.1/32'"),
		equal: "1=2 2=1", constants: map[string]string{`"10.0.0.1/32"`: "1", `"0::FFFF:0:1"`: "3", `x`: "", `"10.0.0.256"`: ""},
	},
	{
		name: "own_inet_text",
		left: ofPostgres("inet", "'10.0.0.1'", "'10.0.0.0/8'"), right: ofPostgres("text", "'10.0.0.0/8'", "'10.0.0.1'", "'x'"),
		equal: "1=2 2=1",
	},
	{
		name: "own_macaddr",
		left: ofPostgres("macaddr", "'08:00:2b:01:02:03'"), right: ofPostgres("macaddr", "'0800.2b01.0203'"),
		equal: "1=1", constants: map[string]string{`"08-00-2B-01-02-03"`: "1", `"08"`: ""},
	},
	{
		name: "own_composite", setup: "CREATE TYPE address AS (street text, flat integer)",
		left:  ofPostgres("address", "ROW('High St', 2)", "ROW('Low', NULL)", "ROW(NULL, NULL)"),
		right: ofPostgres("address", "ROW(NULL, NULL)", "ROW('Low', NULL)", "NULL"),
		equal: "2=2 3=1", constants: map[string]string{`"(High St,02)"`: "1", `"(Low)"`: ""},
	},
	{
		name: "own_composite_numeric", setup: "CREATE TYPE price AS (amount numeric, since date)", since: 14,
		left:  ofPostgres("price", "ROW(1.50, '2024-02-01')", "ROW(2, NULL)", "ROW(NULL, NULL)"),
		right: ofPostgres("price", "ROW(1.5, '2024-02-01')", "ROW(2.0, NULL)", "ROW(NULL, NULL)", "NULL"),
		equal: "1=1 2=2 3=3", constants: map[string]string{`"(1.500,2024-02-01)"`: "1"},
	},
	{
		name:  "own_array",
		left:  ofPostgres("numeric(3, 1)[]", "'{1.5,NULL}'", "'{}'", "'{{1},{2}}'"),
		right: ofPostgres("numeric[]", "'{1.50,NULL}'", "'{1,2}'", "'{}'"),
		equal: "1=1 2=3", constants: map[string]string{`"{ 1.500, null }"`: "1", `"{1.54,NULL}"`: "", `"{"`: ""},
	},
	{
		name:  "own_range",
		left:  ofPostgres("tstzrange", "'[2024-02-01 00:00Z,)'", "'empty'"),
		right: ofPostgres("tstzrange", "'[2024-02-01 01:00+01,)'", "'[2024-01-02 00:00Z,)'"),
		equal: "1=1", constants: map[string]string{`"[2024-02-01,)"`: "1", `"[2024-01-01,2024-01-01)"`: "2", `"[2025-01-01,2024-01-01)"`: ""},
		printed: []string{`"[\"2024-02-01 00:00:00+00\",)"`, `empty`},
	},
	{
		name: "own_jsonb",
		left: ofPostgres("jsonb", `'{"b": 1.0, "a": []}'`, "'null'", "'7'"), right: ofPostgres("jsonb", `'{"a":[],"b":1}'`, "'7.0'"),
		equal: "1=1 3=2", constants: map[string]string{`"{\"b\":1,\"a\":[]}"`: "1", `7`: "3", `"{"`: ""},
	},
	{
		name: "own_json",
		left: ofPostgres("json", `'{"a": 1}'`, `'{"a":1}'`), right: ofPostgres("json", `'{"a":1}'`),
		equal: "2=1", constants: map[string]string{`"{\"a\": 1}"`: "1", `"{"`: ""},
	},
	{
		name: "own_point",
		left: ofPostgres("point", "'(1,2)'", "'(2,1)'"), right: ofPostgres("point", "'(1.0, 2.0)'"),
		equal: "1=1", constants: map[string]string{`"(2.0, 1)"`: "2", `nowhere`: ""},
	},
	{
		name: "own_money",
		left: ofPostgres("money", "'1234.5'", "'-1'"), right: ofPostgres("money", "'$1,234.50'"),
		equal: "1=1", constants: map[string]string{`1234.5`: "1", `-1`: "2", `free`: ""},
	},
	{
		name: "own_bit",
		left: ofPostgres("bit(3)", "'101'", "'001'"), right: ofPostgres("bit varying", "'101'", "'1'"),
		equal: "1=1", constants: map[string]string{`101`: "1", `"1010"`: "", `1`: "", `2`: ""},
	},
	{
		name: "own_hstore", setup: extension("hstore"),
		left: ofPostgres("ext.hstore", "'a=>1,b=>NULL'", "''"), right: ofPostgres("ext.hstore", "'b=>NULL, a=>1'"),
		equal: "1=1", constants: map[string]string{`"b=>null,a=>1"`: "1", `"a"`: ""},
	},
	{
		name: "own_isn", setup: extension("isn"),
		left: ofPostgres("ext.isbn13", "'978-0-393-04002-9'"), right: ofPostgres("ext.isbn13", "'0-393-04002-X'"),
		equal: "1=1", constants: map[string]string{`9780393040029`: "1", `9780393040020`: ""},
	},
	{
		name: "own_ltree", setup: extension("ltree"),
		left: ofPostgres("ext.ltree", "'a.b'", "'a'"), right: ofPostgres("ext.ltree", "'a'"),
		equal: "2=1", constants: map[string]string{`"a.b"`: "1", `"a..b"`: ""},
	},
}
