package slip

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// Nearest returns the candidate that the name is most likely a slip for, if any.
func Nearest(name string, candidates []string) string {
	best, least := "", 1+min(2, len(name)/4)
	lower := []rune(strings.ToLower(name))
	for _, candidate := range candidates {
		if len(candidate)-len(name) < least && len(name)-len(candidate) < least && candidate != name {
			if d := distance(lower, []rune(strings.ToLower(candidate))); d < least {
				best, least = candidate, d
			}
		}
	}
	return best
}

// distance counts the insertions, deletions, changes and swaps that turn a into b. A changed digit
// is no slip: p1 and p2 are different on purpose.
func distance(a, b []rune) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			change := 1
			if a[i] == b[j] {
				change = 0
			}
			row[j+1] = min(last[j]+change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
		before, last, row = last, row, before
	}
	isDigit := func(r rune) bool { return '0' <= r && r <= '9' }
	if !slices.Equal(lists.Filter(a, isDigit), lists.Filter(b, isDigit)) {
		return len(a) + len(b)
	}
	return last[len(b)]
}
