package chasetest

import (
	"os"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// longSwitch names the variable that asks for a long run. Its value multiplies the random cases.
const longSwitch = "REWRITE_SQL_TEST_LONG"

// longFactor returns the value of longSwitch, or 0 in an ordinary run.
func longFactor(t rapid.TB) int {
	t.Helper()
	text := os.Getenv(longSwitch)
	if text == "" {
		return 0
	}
	factor, err := strconv.Atoi(text)
	if err != nil || factor < 0 {
		t.Fatalf("%s is %q: give it a whole number, such as 10", longSwitch, text)
	}
	return factor
}

// IsLongRun reports whether one is asked for.
func IsLongRun(t rapid.TB) bool {
	t.Helper()
	return longFactor(t) > 0
}

// OnlyInLongRuns skips a slow test, unless a long run is asked for.
func OnlyInLongRuns(t *testing.T) {
	t.Helper()
	if !IsLongRun(t) {
		t.Skipf("it is slow: set %s=1 to run it", longSwitch)
	}
}
