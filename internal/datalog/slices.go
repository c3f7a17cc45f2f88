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

func isSubset[T comparable](some, all []T) bool {
	return !slices.ContainsFunc(some, func(x T) bool { return !slices.Contains(all, x) })
}

// pick returns the elements at the given indexes.
func pick[T any](all []T, indexes []int) []T {
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		picked[i] = all[index]
	}
	return picked
}
