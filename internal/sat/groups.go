package sat

// groups holds lists of clause numbers in one array.
type groups struct{ starts, members []int32 }

// fill makes n lists. It calls each twice, which must put the same both times.
func (g *groups) fill(n int, each func(put func(group, member int32))) {
	g.starts = zeroed(g.starts, n+2)
	each(func(group, _ int32) { g.starts[group+2]++ })
	for i := 2; i < len(g.starts); i++ {
		g.starts[i] += g.starts[i-1]
	}
	g.members = zeroed(g.members, int(g.starts[n+1]))
	each(func(group, member int32) {
		g.members[g.starts[group+1]] = member
		g.starts[group+1]++
	})
}

func (g *groups) len() int32         { return int32(len(g.starts) - 2) }
func (g *groups) at(i int32) []int32 { return g.members[g.starts[i]:g.starts[i+1]] }

// zeroed returns n zero values, in the memory of s if they fit.
func zeroed[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	clear(s[:n])
	return s[:n]
}
