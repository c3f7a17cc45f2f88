package plan_test

import (
	"os"
	"testing"

	"github.com/rewritesql/rewrite-sql/testcontainers"
)

func TestMain(m *testing.M) { os.Exit(testcontainers.Run(m)) }
