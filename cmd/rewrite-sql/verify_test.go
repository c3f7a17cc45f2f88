package main

import "github.com/rewritesql/rewrite-sql/internal/datalog"

func init() { datalog.Verifying = true }
