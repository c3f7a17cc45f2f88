package sqltree

import (
	"slices"
	"strings"
	"testing"
)

var a, b, c = Column("", "a"), Column("", "b"), Column("t", "c")

func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// example is a node and its SQL.
type example struct {
	node Node
	want string
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		if got := Print(e.node, quote); got != e.want {
			t.Errorf("got\n%s\nwant\n%s", got, e.want)
		}
	}
}

func TestPrecedence(t *testing.T) {
	check(t, []example{
		{Or(And(a, b), c), "a AND b OR t.c"},
		{And(Or(a, b), Not(c)), "(a OR b) AND NOT t.c"},
		{Not(Equal(a, b)), "NOT (a = b)"},
		{Equal(Not(a), IsNull(b)), "(NOT a) = (b IS NULL)"},
		{Compare(Infix("+", a, b), "<", c), "a + b < t.c"},
		{Infix("-", a, Infix("-", b, c)), "a - (b - t.c)"},
		{Infix("*", Infix("+", a, b), c), "(a + b) * t.c"},
		{Operation("-{0}", Int(-1)), "-(-1)"},
		{Operation("{0} COLLATE BINARY", Infix("||", a, b)), "(a || b) COLLATE BINARY"},
		{Test("{0} BETWEEN 1 AND {1}", Infix("+", a, b), And(a, b)), "a + b BETWEEN 1 AND (a AND b)"},
		{Form("f({1} - {0}, {1})", Infix("-", a, b), c), "f(t.c - (a - b), t.c)"},
		{Call("f", Or(a, b), Cast(Infix("+", a, b), "text")), "f(a OR b, CAST(a + b AS text))"},
		{In(a, b), "a = b"},
		{In(Row(a, b), Row(b, c), Row(c, a)), "(a, b) IN ((b, t.c), (t.c, a))"},
	})
}

func TestConstantsSettleLogic(t *testing.T) {
	check(t, []example{
		{And(), "TRUE"},
		{And(a, True), "a"},
		{And(a, Null, False), "FALSE"},
		{Or(a, False, Null), "a OR NULL"},
		{Or(a, True), "TRUE"},
		{Not(Null), "NULL"},
		{Coalesce(Null, a), "a"},
		{Coalesce(a, Null, b), "coalesce(a, b)"},
		{If(Null, a), "NULL"},
		{If(a, Null), "NULL"},
		{Case(When(False, a), Else(b), When(a, c)), "b"},
		{Case(When(a, b), When(b, Text("x")), Else(Text("x"))), "CASE WHEN a THEN b ELSE 'x' END"},
		{Case(When(a, c), When(b, a), Else(c)), "CASE WHEN a THEN t.c WHEN b THEN a ELSE t.c END"},
	})
}

func TestQuoting(t *testing.T) {
	check(t, []example{
		{Column("t", "first_name2"), "t.first_name2"},
		{Column("order", "Name"), `"order"."Name"`},
		{Name(`a" b`), `"a"" b"`},
		{Name("2nd"), `"2nd"`},
		{Qualified("user", "order"), `"user".order`},
		{Qualified("s", "a.b"), `s."a.b"`},
		{Form("f({0}, {1})", Text("it's {1}"), a), "f('it''s {1}', a)"},
	})
}

func TestWindows(t *testing.T) {
	keys := []SortKey{{Value: IsNull(a)}, {Value: b, Nullable: true}, {Value: c, Descending: true, Nullable: true}}
	check(t, []example{
		{Over(Call("row_number"), nil, nil), "row_number() OVER ()"},
		{Over(Call("min", a), []*Expr{b, c}, nil), "min(a) OVER (PARTITION BY b, t.c)"},
		{Over(Call("rank"), []*Expr{a}, keys), "rank() OVER (PARTITION BY a ORDER BY a IS NULL, b NULLS FIRST, t.c DESC NULLS LAST)"},
	})
}

func TestLongChainsAreHalved(t *testing.T) {
	got := Print(Or(slices.Repeat([]*Expr{a}, 100)...), quote)
	half := "(a" + strings.Repeat(" OR a", 49) + ")"
	if got != half+" OR "+half {
		t.Errorf("got %s", got)
	}
}

func TestLiteral(t *testing.T) {
	if text, isLiteral := Text("it's").Literal(); !isLiteral || text != "it's" {
		t.Errorf("got %q, %v", text, isLiteral)
	}
	for _, e := range []*Expr{a, Null, Int(1), Call("upper", Text("x"))} {
		if _, isLiteral := e.Literal(); isLiteral {
			t.Errorf("%s is taken for a string", Print(e, quote))
		}
	}
}

func TestSize(t *testing.T) {
	e := Call("f", Text("x"), c)
	if got, want := e.Size(), len(Print(e, quote)); got != want {
		t.Errorf("got %d, want %d", got, want)
	}
	if quotes := Text("''''"); quotes.Size() < len(Print(quotes, quote)) {
		t.Errorf("%d leaves out the escapes", quotes.Size())
	}
	for range 100 {
		e = Call("f", e, e)
	}
	if e.Size() != maxSize {
		t.Errorf("an expression that doubles has the size %d", e.Size())
	}
}
