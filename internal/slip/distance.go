package slip

import "slices"

// Distance counts the insertions, deletions, changes and swaps that turn a into b. A changed digit
// is no slip: p1 and p2 are different on purpose.
func Distance(a, b []rune) int {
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
	digits := func(r rune) bool { return r < '0' || r > '9' }
	if !slices.Equal(slices.DeleteFunc(slices.Clone(a), digits), slices.DeleteFunc(slices.Clone(b), digits)) {
		return len(a) + len(b)
	}
	return last[len(b)]
}
