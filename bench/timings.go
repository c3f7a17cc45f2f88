package main

import (
	"fmt"
	"slices"
)

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// ratios divides each time by the baseline's at the same place. A shorter baseline is repeated.
func ratios(times, baseline []float64) []float64 {
	each := make([]float64, len(times))
	for i, seconds := range times {
		each[i] = seconds / baseline[i%len(baseline)]
	}
	return each
}

// timings collects times that were taken side by side.
type timings map[string][]float64

func (t timings) add(name string, seconds float64) { t[name] = append(t[name], seconds) }

// print shows the median of a time, and of its ratios to a baseline in the same repetition.
func (t timings) print(name, baseline string) {
	line := fmt.Sprintf("  %-34s %7.2f s", name, median(t[name]))
	if baseline != "" {
		line += fmt.Sprintf("  %5.2f × %s", median(ratios(t[name], t[baseline])), baseline)
	}
	fmt.Println(line)
}

const firstRun = "first run"
