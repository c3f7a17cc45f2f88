package sqlmap

import "testing"

func TestPortable(t *testing.T) {
	for sql, want := range map[string]PortableSQL{
		`SELECT 'it''s', "A", X'00'`:        `SELECT 'it''s', "A", X'00'`,
		`SELECT 'C:\', text'\d', N'\'`:      `SELECT E'C:\\', text E'\\d', NCHAR E'\\'`,
		"SELECT 'a'\n'\\b', 'c'":            "SELECT E'a'\n'\\\\b', 'c'",
		`SELECT 'é😀', E'\é\\é\n'`:           `SELECT E'\u00e9\U0001f600', E'\u00e9\\\u00e9\n'`,
		`SELECT t.Größe, "É\😀", U&"é\00e9"`: `SELECT t.U&"gr\00f6\00dfe", U&"\00c9\\\+01f600", U&"\00e9\00e9"`,
		"DO $$ -- it's é\nPERFORM 'é' $$":   `DO $$ -- it's \u00e9` + "\n" + `PERFORM E'\u00e9' $$`,
	} {
		if got := Portable(sql); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", sql, got, want)
		}
	}
}
