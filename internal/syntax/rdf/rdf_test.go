package rdf

import (
	"slices"
	"testing"

	"github.com/rewritesql/rewrite-sql/logic"
)

func TestResolveFollowsRFC3986(t *testing.T) {
	for ref, want := range map[string]string{
		"g:h": "g:h", "g": "http://a/b/c/g", "./g": "http://a/b/c/g", "g/": "http://a/b/c/g/",
		"/g": "http://a/g", "//g": "http://g", "?y": "http://a/b/c/d;p?y", "#s": "http://a/b/c/d;p?q#s",
		"": "http://a/b/c/d;p?q", ".": "http://a/b/c/", "..": "http://a/b/", "../g": "http://a/b/g",
		"../../../g": "http://a/g", "/./g": "http://a/g", "g.": "http://a/b/c/g.", "..g": "http://a/b/c/..g",
		"g/../h": "http://a/b/c/h", "g?y/../x": "http://a/b/c/g?y/../x", "g//h": "http://a/b/c/g//h",
	} {
		if got := Resolve("http://a/b/c/d;p?q#f", ref); got != want {
			t.Errorf("%q resolves to %q, want %q", ref, got, want)
		}
	}
	if got := Resolve("http://a", "g"); got != "http://a/g" {
		t.Errorf("against an empty path: %q", got)
	}
	if got := Resolve("", "../g"); got != "../g" {
		t.Errorf("without a base: %q", got)
	}
}

func TestList(t *testing.T) {
	cell := func(n int, member string, rest logic.Term) []Triple {
		return []Triple{
			{Subject: Unlabelled(n), Predicate: logic.Name(First), Object: logic.Name(member)},
			{Subject: Unlabelled(n), Predicate: logic.Name(Rest), Object: rest},
		}
	}
	repeated := cell(1, "a", Unlabelled(2))
	g := NewGraph(slices.Concat(repeated, repeated, cell(2, "b", logic.Name(Nil)), cell(3, "c", Unlabelled(3))), nil)
	if got, err := g.List(Unlabelled(1)); err != nil || !slices.Equal(got, []logic.Term{logic.Name("a"), logic.Name("b")}) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, broken := range []int{3, 4} {
		if _, err := g.List(Unlabelled(broken)); err == nil {
			t.Errorf("list %d is broken, but was read", broken)
		}
	}
}
