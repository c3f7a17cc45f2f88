package catalog_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
)

// statisticsOf describes a table of one column, whose ith row has the value that the function gives.
func statisticsOf(rows int, value func(i int) int) catalog.Statistics {
	s := catalog.Statistics{Rows: float64(rows)}
	for i := range min(rows, catalog.SampleSize) {
		s.Sample = append(s.Sample, []string{fmt.Sprint(value(i))})
	}
	return s
}

func TestTheSpreadOfAWholeTableIsExact(t *testing.T) {
	s := catalog.Statistics{Rows: 4, Sample: [][]string{{"a", "bc"}, {"ab", "c"}, {"a", "bc"}, {"a", ""}}}
	for _, c := range []struct {
		columns []int
		want    catalog.Spread
	}{
		{[]int{0}, catalog.Spread{Values: 2, Share: (9 + 1) / 16.0}},
		{[]int{0, 1}, catalog.Spread{Values: 3, Share: (4 + 1 + 1) / 16.0}},
		{nil, catalog.Spread{Values: 1, Share: 1}},
	} {
		if got := s.Spread(c.columns); got != c.want {
			t.Errorf("columns %v: got %+v, want %+v", c.columns, got, c.want)
		}
	}
}

func TestAnEmptyTableHasASpreadToDivideBy(t *testing.T) {
	if got := (catalog.Statistics{}).Spread([]int{0}); got != catalog.Even(1) {
		t.Errorf("got %+v", got)
	}
}

func TestASampleTellsTheSpreadWithinAFactorOfTwo(t *testing.T) {
	const rows = 1_000_000
	random := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		value func(i int) int
		want  catalog.Spread
	}{
		"a key":                 {func(i int) int { return i }, catalog.Even(rows)},
		"sorted groups":         {func(i int) int { return i / 20 }, catalog.Even(rows / 20)},
		"two values in turn":    {func(i int) int { return i % 2 }, catalog.Even(2)},
		"few values at random":  {func(int) int { return random.IntN(50) }, catalog.Even(50)},
		"many values at random": {func(int) int { return random.IntN(20_000) }, catalog.Even(20_000)},
	} {
		got := statisticsOf(rows, c.value).Spread([]int{0})
		if !isNear(got.Values, c.want.Values) || !isNear(got.Share, c.want.Share) {
			t.Errorf("%s: got %+v, want about %+v", name, got, c.want)
		}
	}
}

func TestAFrequentValueShowsInTheShare(t *testing.T) {
	everyOtherIsZero := func(i int) int { return i * (i % 2) }
	if got := statisticsOf(1_000_000, everyOtherIsZero).Spread([]int{0}); !isNear(got.Share, 0.25) {
		t.Errorf("got %+v, want a share of about a quarter", got)
	}
}

func isNear(got, want float64) bool { return want/2 <= got && got <= 2*want }
