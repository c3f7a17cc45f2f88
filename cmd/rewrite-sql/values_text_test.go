//go:build unix

package main

import "strings"

var textMeetings = []meeting{
	{
		name:      "text_varchar",
		left:      column{"text", "text", []string{"'Ann'", "'ann'", "'007'", `'it''s "so"'`}},
		right:     column{"varchar(20)", "varchar(20)", []string{"'ann'", "'7'", `'it''s "so"'`}},
		equal:     "2=1 4=3",
		constants: map[string]string{`ann`: "2", `7`: ""},
	},
	{
		name:      "caseless",
		setup:     "CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false)",
		left:      column{"text COLLATE caseless UNIQUE", "text COLLATE NOCASE UNIQUE", []string{"'Ann'", "'bob'", "'\u00e9'"}},
		right:     column{"text COLLATE caseless", "text COLLATE NOCASE", []string{"'ann'", "'Ann'", "'BOB'", "'e\u0301'"}},
		equal:     "1=2",
		constants: map[string]string{`ann`: "", `"Ann"`: "1"},
	},
	{
		name:      "two_collations",
		left:      column{`text COLLATE "C" UNIQUE`, "text COLLATE RTRIM UNIQUE", []string{"'a'", "'b '", "'c'"}},
		right:     column{`varchar(4) COLLATE "POSIX" UNIQUE`, "STRING COLLATE NOCASE UNIQUE", []string{"'a '", "'b '", "'C'"}},
		equal:     "2=2",
		constants: map[string]string{`"a "`: "", `b`: "", `c`: "3"},
	},
	{
		name:      "collated_domain",
		setup:     `CREATE DOMAIN capitals AS varchar(3) COLLATE "C" CHECK (VALUE ~ '^[A-Z]+$')`,
		left:      column{postgres: "capitals UNIQUE", values: []string{"'ABC'", "'B'"}},
		right:     column{postgres: `text COLLATE "POSIX"`, values: []string{"'ABCD'", "'b'", "'B'"}},
		equal:     "2=3",
		constants: map[string]string{`"ABCD"`: "", `b`: "", `"ABC"`: "1"},
	},
	{
		name:      "name_text",
		left:      column{postgres: "name", values: []string{"'a'", "repeat('b', 63)"}},
		right:     column{postgres: "text", values: []string{"'a'", "repeat('b', 64)"}},
		equal:     "1=1",
		constants: map[string]string{strings.Repeat("b", 64): ""},
	},
	{
		name:      "one_byte",
		left:      column{postgres: `"char"`, values: []string{"'a'", "'7'"}},
		right:     column{postgres: "varchar(2)", values: []string{"'ab'", "'a'", "'7'"}},
		equal:     "1=2 2=3",
		constants: map[string]string{`ab`: "", `7`: "2"},
	},
	{
		name:      "padded_text",
		left:      column{"char(4)", "char(4)", []string{"'ab'", "'abcd'"}},
		right:     column{"text", "text", []string{"'ab'", "'abcde'", "'abcd'"}},
		equal:     "1=1 2=3",
		constants: map[string]string{`ab`: "1", `abcde`: ""},
	},
	{
		name:  "two_paddings",
		left:  column{"char(2)", "char(2)", []string{"'a'", "'ab'"}},
		right: column{"char(5)", "char(5)", []string{"'a'", "'abc'"}},
		equal: "1=1",
	},
	{
		name:      "mixed_classes",
		left:      column{sqlite: "BLOB", values: []string{"7", "'007'", "8.0", "0.1 + 0.2", "0.3", "x'61'", "'a'"}},
		right:     column{sqlite: "text", values: []string{"'7'", "'8'", "'0.3'", "'a'"}},
		equal:     "1=1 3=2 5=3 7=4",
		constants: map[string]string{`8`: "3", `a`: "7"},
	},
}
