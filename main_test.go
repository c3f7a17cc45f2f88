package rewritesql_test

import (
	"os"
	"runtime/debug"
	"testing"

	"github.com/rewritesql/rewrite-sql/testcontainers"
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(300) // as the command does
	os.Exit(testcontainers.Run(m))
}
