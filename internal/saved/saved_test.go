package saved

import (
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

func parse(t *testing.T, text string) *logic.Theory {
	t.Helper()
	theory, err := dlgp.Parse(&source.File{Text: text})
	if err != nil {
		t.Fatal(err)
	}
	return theory
}

func TestRoundTrip(t *testing.T) {
	input := parse(t, "q(X, Y) :- p(X). ! :- q(X, Y), r(X). s(a).").Rules
	saturation := parse(t, `! :- p(X), r(X). <urn:rewrite-sql:h>(X) | s(X) :- q(X, "a\nb"@en), q(<_:b>, 1.50).`).Rules
	saturation[0].Parents, saturation[1].Parents = input[:2], input[2:]
	text := Write(saturation, input)

	read, ok := Read(text, input)
	if !ok || !slices.EqualFunc(read, saturation, func(a, b *logic.Rule) bool { return a.String() == b.String() && slices.Equal(a.Origins(), b.Origins()) }) {
		t.Errorf("read %v, %v from\n%s", read, ok, text)
	}
	for _, damaged := range []string{"", text[:len(text)/2], text[:strings.LastIndex(text, "[")], strings.Replace(text, "r(X)", "s(X)", 1), strings.Replace(text, "[r 2]", "[r 3]", 1)} {
		if _, ok := Read(damaged, input); ok {
			t.Errorf("accepted\n%s", damaged)
		}
	}
}

func TestKeyCoversWhatASaturationDependsOn(t *testing.T) {
	p := []logic.Predicate{{Name: "p", Arity: 2}}
	rules, none := parse(t, "q(X) :- p(X, Y).").Rules, func(logic.Predicate) bool { return false }
	named := *rules[0]
	named.Named = true
	keys := []string{
		Key(&logic.Theory{Rules: rules, Declared: p}, nil, none, Method{}),
		Key(&logic.Theory{Rules: rules, Declared: p}, nil, none, Method{Algorithm: "simple"}),
		Key(&logic.Theory{Rules: rules, Declared: p}, nil, none, Method{FollowsChains: true}),
		Key(&logic.Theory{Rules: rules, Declared: p, FewValued: p}, nil, none, Method{}),
		Key(&logic.Theory{Rules: rules, Declared: p}, nil, func(logic.Predicate) bool { return true }, Method{}),
		Key(&logic.Theory{Rules: rules, Declared: p}, p, none, Method{}),
		Key(&logic.Theory{Rules: rules, Declared: p, Valued: p}, nil, none, Method{}),
		Key(&logic.Theory{Rules: rules, Valued: p}, nil, none, Method{}),
		Key(&logic.Theory{Rules: []*logic.Rule{&named}, Declared: p}, nil, none, Method{}),
		Key(&logic.Theory{Rules: parse(t, "q(Y) :- p(X, Y).").Rules, Declared: p}, nil, none, Method{}),
	}
	if len(slices.Compact(slices.Sorted(slices.Values(keys)))) != len(keys) {
		t.Errorf("some keys are equal: %q", keys)
	}
}
