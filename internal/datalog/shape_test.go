package datalog

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"

	"github.com/rewritesql/rewrite-sql/internal/termtype"
)

// iriShape reads a template in which * stands for a key.
func iriShape(template string) *Shape {
	return &Shape{Type: termtype.IRI, Texts: strings.Split(template, "*"), Encoded: true}
}

func TestShapesOverlapWhereTheyCanSpellOneTerm(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"e:a/*", "e:b/*"}:       false,
		{"e:a/*", "e:a/*/b"}:     false,
		{"e:a/*", "e:a/x*"}:      true,
		{"e:*/b", "e:a/*"}:       true,
		{"e:a-*", "e:*-*"}:       true,
		{"e:*.html", "e:*.json"}: false,
	} {
		if a, b := iriShape(pair[0]), iriShape(pair[1]); a.Overlaps(b) != want || b.Overlaps(a) != want {
			t.Errorf("%s: want an overlap: %t", pair, want)
		}
	}
	if !whole(termtype.IRI).Overlaps(iriShape("e:a/*")) || whole(termtype.String).Overlaps(iriShape("e:a/*")) {
		t.Error("a whole column Overlaps the templates of its type, and no others")
	}
}

func TestShapesParseOnlyWhatTheyBuild(t *testing.T) {
	for text, want := range map[string][]string{
		"e:a%20b/é": {"a b", "é"}, "e:/%25": {"", "%"},
		"e:a b/c": nil, "e:%41/c": nil, "e:%2f/c": nil, "e:%00/c": nil, "e:a/b/c": nil, "f:a/b": nil,
	} {
		if got, _ := iriShape("e:*/*").Parse(text); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestShapesAgreeWithWhatTheyBuild(t *testing.T) {
	text := rapid.StringOfN(rapid.RuneFrom([]rune("a-/ %é")), 0, 2, -1)
	shapes := rapid.Custom(func(t *rapid.T) *Shape {
		return &Shape{Texts: rapid.SliceOfN(text, 2, 4).Draw(t, "texts"), Encoded: rapid.Bool().Draw(t, "encoded")}
	})
	chasetest.Check(t, 100, func(t *rapid.T) {
		s, other := shapes.Draw(t, "shape"), shapes.Draw(t, "other")
		keys := rapid.SliceOfN(text, s.Keys(), s.Keys()).Draw(t, "keys")
		built := s.Build(keys)
		if parsed, ok := s.Parse(built); !ok || s.Build(parsed) != built || s.isInjective() && !slices.Equal(parsed, keys) {
			t.Fatalf("%q parses as %q", built, parsed)
		}
		if _, both := other.Parse(built); both && !s.Overlaps(other) {
			t.Fatalf("both spell %q, yet they do not overlap", built)
		}
	})
}

func TestParsingAShapeIsNotExponential(t *testing.T) {
	if keys, ok := iriShape("e:*-*-*-*-*-*-*-*/x").Parse("e:" + strings.Repeat("-", 20_000) + "/y"); ok {
		t.Errorf("got %d keys of a term that ends otherwise", len(keys))
	}
}
