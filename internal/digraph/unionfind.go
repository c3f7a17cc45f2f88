package digraph

// UnionFind is a partition of the numbers from 0. The least member of a class stands for it.
type UnionFind[T ~int32] struct{ parent []T }

// NewUnionFind returns the numbers below size, each in a class of its own.
func NewUnionFind[T ~int32](size int) UnionFind[T] {
	parent := make([]T, size)
	for x := range parent {
		parent[x] = T(x)
	}
	return UnionFind[T]{parent}
}

// Find returns the least member of x's class.
func (u UnionFind[T]) Find(x T) T {
	for u.parent[x] != x {
		u.parent[x] = u.parent[u.parent[x]]
		x = u.parent[x]
	}
	return x
}

// Union merges the classes of a and b.
func (u UnionFind[T]) Union(a, b T) {
	a, b = u.Find(a), u.Find(b)
	u.parent[max(a, b)] = min(a, b)
}
