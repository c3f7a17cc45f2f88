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

// Spread says how the rows of a table are spread over the values of some columns.
type Spread struct {
	// Values counts the combinations of values.
	Values float64
	// Share is the part of the rows that agree with a random one. A frequent value counts for more than
	// a rare one, as it does in a join.
	Share float64
}

// Even returns the spread in which all values are as frequent.
func Even(values float64) Spread { return Spread{Values: values, Share: 1 / max(1, values)} }

// Spread estimates that of some columns. The sample is no random one, since equal values may lie
// together. So it takes each run of equal values as one draw.
func (s Statistics) Spread(columns []int) Spread {
	if len(s.Sample) == 0 {
		return Even(1)
	}
	isWhole := float64(len(s.Sample)) >= s.Rows
	drawn := map[string]float64{}
	draws, last := 0.0, ""
	for i, row := range s.Sample {
		key := keyOf(row, columns)
		if isWhole || i == 0 || key != last {
			draws++
			drawn[key]++
		}
		last = key
	}
	pairs := 0.0 // of draws that gave the same value
	for _, n := range drawn {
		pairs += n * (n - 1)
	}
	runs := s.Rows * draws / float64(len(s.Sample))
	if isWhole {
		return Spread{Values: float64(len(drawn)), Share: (draws + pairs) / (draws * draws)}
	}
	return Spread{Values: population(float64(len(drawn)), draws, runs), Share: min(1, 1/runs+pairs/max(1, draws*(draws-1)))}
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
