package datalog_test

import (
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

func TestAFreshVariableKeepsTheWholeFirstLetter(t *testing.T) {
	taken := []logic.Term{logic.Var("élève")}
	if got := datalog.Fresh(taken[0], &taken); got != logic.Var("é2") {
		t.Errorf("got %q", got.Text)
	}
}
