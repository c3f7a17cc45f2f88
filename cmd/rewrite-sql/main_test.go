package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/rewritesql/rewrite-sql/testcontainers"
)

// TestMain puts the test binary on the PATH as rewrite-sql, so that tests run the real command.
func TestMain(m *testing.M) { testscript.Main(withServers{m}, map[string]func(){"rewrite-sql": main}) }

type withServers struct{ *testing.M }

func (w withServers) Run() int { return testcontainers.Run(w.M) }
