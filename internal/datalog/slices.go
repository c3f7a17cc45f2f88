package datalog

import "slices"

// filter returns the elements to keep, in a new slice.
func filter[T any](all []T, keep func(T) bool) []T {
	var kept []T
	for _, x := range all {
		if keep(x) {
			kept = append(kept, x)
		}
	}
	return kept
}

// without returns all but the ith element, in a new slice.
func without[T any](all []T, i int) []T { return slices.Concat(all[:i], all[i+1:]) }
