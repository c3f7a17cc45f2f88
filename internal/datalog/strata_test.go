package datalog_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
)

func TestMergeKeepsWhatIsNegatedBeforeItsReaders(t *testing.T) {
	p := parse(`a(X) :- stored s(X).
b(X) :- stored t(X).
c(X) :- stored u(X), not a(X), not b(X).
d(X) :- c(X), a(X).
% outputs d`)
	var got []string
	for _, s := range datalog.Merge(p.Strata()) {
		var names []string
		for _, r := range s.Relations {
			names = append(names, r.Name)
		}
		got = append(got, strings.Join(names, " "))
	}
	if want := []string{"a", "b", "c d"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
