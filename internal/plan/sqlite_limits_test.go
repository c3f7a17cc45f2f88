package plan_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/plan/plantest"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

func TestConditionsCountTowardsTheLimitOfSQLite(t *testing.T) {
	table := &catalog.Table{Name: "word", SQL: "word", Columns: []catalog.Column{{Name: "c1", Type: value.TextType}}}
	for rules, want := range map[int]bool{10: false, 100: true} {
		var text strings.Builder
		for i := range rules {
			fmt.Fprintf(&text, "result(X) :- word(X), lcase(X) = \"w%d\".\n", i)
		}
		program := datalog.Compile(plantest.Program(t, text.String(), []*catalog.Table{table}), datalog.Goal{})
		if got := plan.MayExceedSQLite(program); got != want {
			t.Errorf("%d rules may exceed it: %v", rules, got)
		}
	}
}
