package ruletext

// Slab makes many small slices out of few allocations. Its zero value is ready to use.
type Slab[T any] struct {
	free []T
	size int // of the last block; it doubles, so that a short text costs little
}

// Copy returns a copy of items with no spare capacity, so that appending to it is safe.
func (s *Slab[T]) Copy(items ...T) []T {
	const largest = 2048
	n := len(items)
	if n == 0 {
		return nil
	}
	if n > len(s.free) {
		s.size = min(2*s.size+8, largest)
		s.free = make([]T, max(n, s.size))
	}
	out := s.free[:n:n]
	s.free = s.free[n:]
	copy(out, items)
	return out
}
