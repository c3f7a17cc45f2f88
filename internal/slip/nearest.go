package slip

import "strings"

// Nearest returns the candidate that the name is most likely a slip for, if any.
func Nearest(name string, candidates []string) string {
	best, least := "", 1+min(2, len(name)/4)
	lower := []rune(strings.ToLower(name))
	for _, candidate := range candidates {
		if len(candidate)-len(name) < least && len(name)-len(candidate) < least && candidate != name {
			if d := Distance(lower, []rune(strings.ToLower(candidate))); d < least {
				best, least = candidate, d
			}
		}
	}
	return best
}
