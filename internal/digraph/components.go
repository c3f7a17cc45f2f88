package digraph

import (
	"math"
	"slices"
)

// Components returns the strongly connected components that the roots lead to, by Tarjan's algorithm.
// Each comes after all that it has an edge to, and lists its nodes in the order in which they were found.
func Components[T comparable](successors func(T) []T, roots ...T) [][]T {
	// visit is a node whose edges are being followed. It lies at index in open, and low is the least
	// index that it is known to reach.
	type visit struct {
		index, low int
		unfollowed []T
	}
	const closed = math.MaxInt
	var components [][]T
	var open []T
	indexOf := make(map[T]int)

	path := []visit{{unfollowed: roots}}
	for {
		last := &path[len(path)-1]
		if len(last.unfollowed) > 0 {
			node := last.unfollowed[0]
			last.unfollowed = last.unfollowed[1:]
			if index, isFound := indexOf[node]; isFound {
				last.low = min(last.low, index)
				continue
			}
			indexOf[node] = len(open)
			path = append(path, visit{index: len(open), low: len(open), unfollowed: successors(node)})
			open = append(open, node)
			continue
		}

		path = path[:len(path)-1]
		if len(path) == 0 {
			return components
		}
		if last.low < last.index {
			parent := &path[len(path)-1]
			parent.low = min(parent.low, last.low)
			continue
		}
		component := slices.Clone(open[last.index:])
		open = open[:last.index]
		for _, node := range component {
			indexOf[node] = closed
		}
		components = append(components, component)
	}
}
