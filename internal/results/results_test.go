package results

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Users' SQL depends on these names, so they must not change from release to release.
func TestNames(t *testing.T) {
	want := map[logic.Predicate]string{
		{Name: "http://example.org/ns#WorksFor", Arity: 2}:  "worksfor",
		{Name: "GO-0001", Arity: 1}:                         "go_0001",
		{Name: "3d", Arity: 1}:                              "p_3d",
		{Name: "Größe", Arity: 2}:                           "größe",
		{Name: "person", Arity: 1}:                          "person",
		{Name: "http://example.org/Person", Arity: 1}:       "person_HASH",
		{Name: "http://example.org/other/person", Arity: 1}: "person_HASH",
		{Name: "violations", Arity: 1}:                      "violations_HASH",
		{Name: "facts_1", Arity: 1}:                         "facts_1_HASH",
		{Name: "a" + strings.Repeat("é", 40), Arity: 1}:     "a" + strings.Repeat("é", 26) + "_HASH",
	}
	predicates := slices.Collect(maps.Keys(want))
	names, taken := Names(predicates), map[string]bool{}
	for p, name := range names {
		if got := regexp.MustCompile(`[0-9a-f]{8}$`).ReplaceAllString(name, "HASH"); got != want[p] || taken[name] {
			t.Errorf("%s is called %s, want %s and no other", p, name, want[p])
		}
		taken[name] = true
	}
	if slices.Reverse(predicates); !maps.Equal(names, Names(predicates)) {
		t.Error("the names depend on the order")
	}
}
