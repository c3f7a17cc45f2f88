// Package digraph has the graph algorithms: reachability, strongly connected components, the closure
// under Horn clauses, and union-find. None recurses, so a graph may be of any depth.
package digraph

import "iter"

// Edges is a graph as the successors of each node.
type Edges[T comparable] map[T][]T

// Add adds an edge.
func (e Edges[T]) Add(from, to T) { e[from] = append(e[from], to) }

// From returns the successors of a node.
func (e Edges[T]) From(node T) []T { return e[node] }

// Walk yields the given nodes and all that they lead to, each once, breadth first. It does not keep
// what successors returns.
func Walk[T comparable](successors func(T) []T, from ...T) iter.Seq[T] {
	return func(yield func(T) bool) { search(successors, from, map[T]bool{}, yield) }
}

// Reach returns the set of the given nodes and all that they lead to.
func Reach[T comparable](successors func(T) []T, from ...T) map[T]bool {
	reached := map[T]bool{}
	search(successors, from, reached, func(T) bool { return true })
	return reached
}

func search[T comparable](successors func(T) []T, found []T, reached map[T]bool, yield func(T) bool) {
	var queue []T
	for next := 0; ; next++ {
		for _, node := range found {
			if reached[node] {
				continue
			}
			reached[node] = true
			queue = append(queue, node)
			if !yield(node) {
				return
			}
		}
		if next == len(queue) {
			return
		}
		found = successors(queue[next])
	}
}
