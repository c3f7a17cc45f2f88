package rewritesql_test

import "github.com/rewritesql/rewrite-sql/internal/datalog"

func init() { datalog.Verifying = true }
