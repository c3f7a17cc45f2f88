package sqltree

import (
	"strings"
	"testing"
)

// The counts are the least at which SQLite 3.40 reports that its parser's stack overflows.
func TestParserDepthRefusesWhatOldSQLiteDoes(t *testing.T) {
	for _, c := range []struct {
		open, end string
		overflows int
	}{
		{"abs(", ")", 29},
		{"max(1, ", ")", 18},
		{"1 + (", ")", 29},
		{"CASE WHEN 1 THEN ", " END", 18},
		{"CASE WHEN 1 = ", " THEN 1 END", 18},
		{"(SELECT ", ")", 17},
		{"(SELECT 1 FROM (SELECT ", "))", 8},
		{"(SELECT 1 FROM t WHERE 1 AND ", ")", 11},
		{"(WITH t AS (SELECT 1 UNION SELECT ", ") SELECT 1)", 7},
		{"CAST(", " AS text)", 42},
	} {
		depth := func(n int) int {
			return ParserDepth("CREATE VIEW v AS SELECT " + strings.Repeat(c.open, n) + "1" + strings.Repeat(c.end, n))
		}
		if depth(c.overflows) <= OldSQLiteDepth || depth(c.overflows/2) > OldSQLiteDepth {
			t.Errorf("%s: %d deep needs %d", c.open, c.overflows, depth(c.overflows))
		}
	}
}
