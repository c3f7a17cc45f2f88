package digraph_test

import (
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

const nodes = 9

// forRandomGraphs calls check with small graphs, and with their reflexive and transitive closures.
func forRandomGraphs(isSymmetric bool, check func(digraph.Edges[int32], [nodes][nodes]bool)) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		edges := digraph.Edges[int32]{}
		var leads [nodes][nodes]bool
		add := func(from, to int32) {
			edges.Add(from, to)
			leads[from][to] = true
		}
		for range random.IntN(2 * nodes) {
			from, to := random.Int32N(nodes), random.Int32N(nodes)
			add(from, to)
			if isSymmetric {
				add(to, from)
			}
		}
		for via := range nodes {
			leads[via][via] = true
			for from := range nodes {
				for to := range nodes {
					leads[from][to] = leads[from][to] || leads[from][via] && leads[via][to]
				}
			}
		}
		check(edges, leads)
	}
}

func TestReach(t *testing.T) {
	forRandomGraphs(false, func(edges digraph.Edges[int32], leads [nodes][nodes]bool) {
		reached := digraph.Reach(edges.From, 0, 1)
		for node := range int32(nodes) {
			if reached[node] != (leads[0][node] || leads[1][node]) {
				t.Fatalf("in %v, 0 and 1 reach %v", edges, reached)
			}
		}
	})
}

func TestWalkGoesBreadthFirstAndStops(t *testing.T) {
	edges := digraph.Edges[string]{"a": {"b", "c"}, "b": {"d", "a"}, "c": {"d", "e"}, "e": {"f"}}
	var got []string
	for node := range digraph.Walk(edges.From, "a", "a") {
		if node == "e" {
			break
		}
		got = append(got, node)
	}
	if want := []string{"a", "b", "c", "d"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestComponents(t *testing.T) {
	forRandomGraphs(false, func(edges digraph.Edges[int32], leads [nodes][nodes]bool) {
		components := digraph.Components(edges.From, 0, 1, 2, 3, 4, 5, 6, 7, 8)
		if len(slices.Concat(components...)) != nodes {
			t.Fatalf("%v has the components %v", edges, components)
		}
		place := func(node int32) int {
			return slices.IndexFunc(components, func(c []int32) bool { return slices.Contains(c, node) })
		}
		for a := range int32(nodes) {
			for b := range int32(nodes) {
				isGrouped := (place(a) == place(b)) == (leads[a][b] && leads[b][a])
				isOrdered := !leads[a][b] || place(b) <= place(a)
				if !isGrouped || !isOrdered {
					t.Fatalf("%v has the components %v", edges, components)
				}
			}
		}
	})
}

func TestUnionFind(t *testing.T) {
	forRandomGraphs(true, func(edges digraph.Edges[int32], leads [nodes][nodes]bool) {
		classes := digraph.NewUnionFind[int32](nodes)
		for from := range int32(nodes) {
			for _, to := range edges[from] {
				classes.Union(from, to)
			}
		}
		for node := range int32(nodes) {
			if got, want := int(classes.Find(node)), slices.Index(leads[node][:], true); got != want {
				t.Fatalf("in %v, %d stands for %d, want %d", edges, got, node, want)
			}
		}
	})
}

func TestImplications(t *testing.T) {
	var h digraph.Implications[string]
	h.Add([]string{"a", "b", "a"}, "c", "d")
	h.Add([]string{"c", "e"}, "f")
	h.Add([]string{"f"}, "e")
	h.Add([]string{"a"}, "b")
	h.Add(nil, "a")
	holds := h.Solve()
	for x, want := range map[string]bool{"a": true, "b": true, "c": true, "d": true, "e": false, "f": false, "other": false} {
		if holds[x] != want {
			t.Errorf("%s holds: %v, want %v", x, !want, want)
		}
	}
	if new(digraph.Implications[string]).Solve()["a"] {
		t.Error("a follows from no clauses")
	}
}

func TestALongChainNeedsNoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 18))
	const length = 100_000
	edges := digraph.Edges[int32]{}
	horn, classes := digraph.NewHorn[int32](length), digraph.NewUnionFind[int32](length)
	for node := int32(length - 1); node > 0; node-- {
		edges.Add(node-1, node)
		horn.Add([]int32{node - 1}, node)
		classes.Union(node-1, node)
	}
	horn.Add(nil, 0)
	if !horn.Solve()[length-1] || classes.Find(length-1) != 0 || !digraph.Reach(edges.From, 0)[length-1] {
		t.Error("the end of the chain is not reached")
	}
	if got := len(digraph.Components(edges.From, 0)); got != length {
		t.Errorf("a chain has %d components", got)
	}
	edges.Add(length-1, 0)
	if got := len(digraph.Components(edges.From, 0)); got != 1 {
		t.Errorf("a cycle has %d components", got)
	}
}
