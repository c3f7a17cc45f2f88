package xpath

import (
	"testing"
	"unicode/utf8"
)

// FuzzParse checks that a pattern which is accepted can be used, and that the flag q matches its text.
func FuzzParse(f *testing.F) {
	f.Add(`^(a|\i\c*)+[\w-[aeiou]]{2,3}$`, "ix", "$1\\$")
	f.Add(`(?s:.)\P{Lu}[^\S]\Qa.\E`, "sm", "$10")
	f.Fuzz(func(t *testing.T, pattern, flags, replacement string) {
		if !utf8.ValidString(pattern) || len(pattern) > 200 {
			return
		}
		for _, classes := range []Classes{ASCII, Unicode} {
			re, err := Parse(pattern, flags, classes)
			if err != nil {
				continue
			}
			matcher, err := re.Compile()
			if err != nil {
				t.Fatal(err)
			}
			if re.IsQuoted() && !matcher.MatchString(pattern) {
				t.Errorf("%q does not match itself", pattern)
			}
			if pieces, err := re.Replacement(replacement); err == nil && re.CheckReplaceable() == nil {
				matcher.ReplaceAllString(pattern, Template(pieces))
			}
		}
	})
}
