// Package lists has the functions on slices that the standard library lacks. Each returns a new slice or map, and
// leaves its arguments as they are.
package lists

import (
	"cmp"
	"slices"
)

// Map returns the result of f for each item.
func Map[T, U any](items []T, f func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

// Filter returns the items to keep, or nil if there are none.
func Filter[T any](items []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Pick returns the items at the indexes.
func Pick[T any, I ~int | ~int32](items []T, indexes []I) []T {
	return Map(indexes, func(i I) T { return items[i] })
}

// WithoutAt returns all items but the one at the index.
func WithoutAt[T any](items []T, index int) []T { return slices.Concat(items[:index], items[index+1:]) }

// Indexes returns the index of each item: 0, 1, 2 and so on.
func Indexes[T any](items []T) []int {
	indexes := make([]int, len(items))
	for i := range indexes {
		indexes[i] = i
	}
	return indexes
}

// Set returns a map that is true for the items.
func Set[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

// Distinct returns each item once, in the order in which they first appear.
func Distinct[T comparable](items []T) []T {
	seen := make(map[T]bool, len(items))
	return Filter(items, func(item T) bool {
		isNew := !seen[item]
		seen[item] = true
		return isNew
	})
}

// SortedDistinct returns each item once, in ascending order.
func SortedDistinct[T cmp.Ordered](items []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(items)))
}

// IsSubset reports whether each of some is among all. It is meant for short lists.
func IsSubset[T comparable](some, all []T) bool {
	return !slices.ContainsFunc(some, func(item T) bool { return !slices.Contains(all, item) })
}
