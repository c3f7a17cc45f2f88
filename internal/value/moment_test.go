package value

import (
	"testing"

	"github.com/rewritesql/rewrite-sql/logic"
)

func TestSpell(t *testing.T) {
	for _, c := range []struct {
		text string
		kind Kind
		want string
	}{
		{"2024-02-29", Timestamp, "2024-02-29 00:00:00"},
		{"2024-02-29T23:30-01:00", TimestampTZ, "2024-03-01 00:30:00+00"},
		{"2024-02-29 10:00:00.1230 UTC", Timestamp, "2024-02-29 10:00:00.123"},
		{"1900-01-01 00:19:32+00:19:32", Date, "1900-01-01"},
		{"2023-12-31T24:00:00", Date, "2024-01-01"},
		{"0001-01-01 00:30:00+01", TimestampTZ, "0001-12-31 23:30:00+00 BC"},
		{"-0043-03-15", Date, "0044-03-15 BC"},
		{"2024-01-01+02:00", Date, ""},
		{"2023-02-29", Date, ""},
		{"2024-13-01", Date, ""},
		{"2024-01-01 24:00:01", Timestamp, ""},
		{"2024-01-01 10:60", Timestamp, ""},
		{"2024-01-01 10:00+16", Timestamp, ""},
		{"0000-01-01 BC", Date, ""},
		{"4715-01-01 BC", Date, ""},
		{"300000-01-01", Timestamp, ""},
		{"now", Timestamp, ""},
		{"09:05", Time, "09:05:00"},
		{"24:00:00.1", Time, ""},
		{"A0EEBC999C0B4EF8BB6D6BB9BD380A11", UUID, "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"},
		{`\xAB`, Binary, `\xab`},
		{"AB", Binary, ""},
	} {
		got, ok := Spell(logic.Typed(c.text, ""), c.kind)
		if ok != (c.want != "") || ok && got != c.want {
			t.Errorf("%s as %s: got %q, %v, want %q", c.text, Type{Kind: c.kind}.Label(), got, ok, c.want)
		}
		if ok && !Fits(logic.Typed(got, ""), c.kind) {
			t.Errorf("%s is no %s", got, Type{Kind: c.kind}.Label())
		}
	}
}
