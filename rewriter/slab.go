package rewriter

// slab hands out small slices from large blocks. A saturation makes millions, and keeps them all to
// its end, so that to allocate each one alone would only add work.
type slab[T any] struct {
	free  []T
	block int
}

// take returns n zero items, with no room to append in place.
func (s *slab[T]) take(n int) []T {
	if len(s.free) < n {
		s.block = min(2*s.block+16, 1024)
		s.free = make([]T, max(n, s.block))
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

// add returns a copy of the item.
func (s *slab[T]) add(item T) *T {
	added := &s.take(1)[0]
	*added = item
	return added
}

// append is the built-in append, but a list's first item goes into the slab. Most get no second.
func (s *slab[T]) append(list []T, item T) []T {
	if list == nil {
		list = s.take(1)[:0]
	}
	return append(list, item)
}
