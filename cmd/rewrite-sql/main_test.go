package main

import (
	"flag"
	"runtime"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/rewritesql/rewrite-sql/testcontainers"
)

// TestMain puts the test binary on the PATH as rewrite-sql, so that tests run the real command.
func TestMain(m *testing.M) { testscript.Main(withServers{m}, map[string]func(){"rewrite-sql": main}) }

type withServers struct{ *testing.M }

// Run has more tests at once than there are cores, unless -parallel is given. Many wait, for a lock or a time limit.
func (w withServers) Run() int {
	if err := flag.Set("test.parallel", strconv.Itoa(2*runtime.GOMAXPROCS(0))); err != nil {
		panic(err)
	}
	return testcontainers.Run(w.M)
}
