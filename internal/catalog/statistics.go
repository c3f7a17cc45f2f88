package catalog

import (
	"math"
	"strings"
)

// SampleSize is how many rows of a table are looked at to tell how its values are spread.
const SampleSize = 1000

// Statistics describe the rows of a table. They guide plans, and never change a result.
type Statistics struct {
	Rows float64
	// Sample has the table's first rows, as text.
	Sample [][]string
}

// Distinct estimates how many combinations of values the columns hold.
//
// Where the sample is the whole table, a large group of equal values counts for more than a small
// one, since a row that is looked up is more likely to be in it.
//
// Otherwise the sample is no random one: equal values may lie together. So it takes each run of
// equal values as one draw, and finds the number of values from which so many draws would give as
// many different ones as it sees.
func (s Statistics) Distinct(columns []int) float64 {
	groups := map[string]float64{}
	runs, last := 0.0, ""
	for i, row := range s.Sample {
		key := keyOf(row, columns)
		if i == 0 || key != last {
			runs++
		}
		groups[key]++
		last = key
	}
	sampled := float64(len(s.Sample))
	if sampled == 0 {
		return 1
	}
	if sampled >= s.Rows {
		squares := 0.0
		for _, size := range groups {
			squares += size * size
		}
		return sampled * sampled / squares
	}
	return population(float64(len(groups)), runs, s.Rows*runs/sampled)
}

func keyOf(row []string, columns []int) string {
	if len(columns) == 1 {
		return row[columns[0]]
	}
	var key strings.Builder
	for _, column := range columns {
		key.WriteString(row[column])
		key.WriteByte(0)
	}
	return key.String()
}

// population returns, by bisection, the number of values, up to most, of which so many draws are
// expected to find so many.
func population(found, draws, most float64) float64 {
	low, high := found, max(found, most)
	for high > 1.01*low {
		middle := math.Sqrt(low * high)
		if middle*(1-math.Exp(-draws/middle)) < found {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
