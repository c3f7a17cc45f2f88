package csv

import (
	"io"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/limits"
)

func TestARowIsMeasuredBeforeItIsHeld(t *testing.T) {
	lines := strings.Repeat(strings.Repeat("x", 1023)+"\n", limits.Field/1024+1)
	long := strings.Repeat("y", 2*longRow)
	for start, fits := range map[string]bool{
		`1, "a""b`:                   false,
		`1,5" ` + long + "\n":        true,
		`1,"` + long + `""",` + "\n": true,
	} {
		reopen := func() (io.Reader, error) {
			return io.MultiReader(strings.NewReader("a,b\n"+start), strings.NewReader(lines)), nil
		}
		input, _ := reopen()
		s := &scanner{path: "f", delimiter: ',', input: input, lookahead: &lookahead{reopen: reopen}}
		if _, err := s.next(); err != nil {
			t.Fatal(err)
		}
		_, err := s.next()
		if fits != (err == nil) || !fits && !strings.HasPrefix(err.Error(), "f:2: this row is longer than the limit of 64 MiB") {
			t.Errorf("%.10q: got %v", start, err)
		}
		if len(s.buffer) > 4*longRow {
			t.Errorf("%.10q: held %d bytes", start, len(s.buffer))
		}
	}
}
