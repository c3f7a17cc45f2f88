// Package slab hands out small slices from large blocks. Reading and saturating rules make millions, and
// keep them all to the end, so that to allocate each one alone would only add work.
package slab

// Slab is a source of slices, none of which has room to append in place. Its zero value is ready to use.
type Slab[T any] struct {
	free []T
	// block is the size of the last one. It doubles, so that a short text costs little.
	block int
}

const largestBlock = 1024

// Take returns n zero items.
func (s *Slab[T]) Take(n int) []T {
	if len(s.free) < n {
		s.block = min(2*s.block+8, largestBlock)
		s.free = make([]T, max(n, s.block))
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

// Copy returns a copy of the items, or nil if there are none.
func (s *Slab[T]) Copy(items ...T) []T {
	if len(items) == 0 {
		return nil
	}
	copied := s.Take(len(items))
	copy(copied, items)
	return copied
}

// New returns a pointer to a copy of the item.
func (s *Slab[T]) New(item T) *T { return &s.Copy(item)[0] }

// Append is the built-in append, but a list's first item goes into the slab. Most get no second.
func (s *Slab[T]) Append(list []T, item T) []T {
	if list == nil {
		return s.Copy(item)
	}
	return append(list, item)
}
