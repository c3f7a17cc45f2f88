package rewriter

import "slices"

// value is a Skolem term, or else a leaf: a term that stands for any other value.
type value struct {
	function *function
	args     []value
	leaf     term
}

// withLeaves returns the values with each leaf replaced, from left to right.
func withLeaves(values []value, replace func(term) term) []value {
	replaced := make([]value, len(values))
	for i, v := range values {
		if v.isLeaf() {
			replaced[i] = value{leaf: replace(v.leaf)}
		} else {
			replaced[i] = value{function: v.function, args: withLeaves(v.args, replace)}
		}
	}
	return replaced
}

func appendLeaves(leaves []term, values []value) []term {
	for _, v := range values {
		if v.isLeaf() {
			leaves = append(leaves, v.leaf)
		}
		leaves = appendLeaves(leaves, v.args)
	}
	return leaves
}

func (v value) isLeaf() bool { return v.function == nil }

func (v value) equal(w value) bool {
	return v.function == w.function && v.leaf == w.leaf && slices.EqualFunc(v.args, w.args, value.equal)
}

// depthOf returns how deeply a function is nested in itself.
func (v value) depthOf(f *function) int {
	depth := 0
	for _, arg := range v.args {
		depth = max(depth, arg.depthOf(f))
	}
	if v.function == f {
		depth++
	}
	return depth
}

// variant is the facts of a predicate that have Skolem terms of one form, as a predicate of their leaves:
//
//	worksFor(X, f(X, Y))    is    worksFor-1(X, Y)
//
// The variant with no Skolem term is the predicate itself.
type variant struct {
	// pred is noPredicate for a variant that holds of any leaves.
	pred predicate
	// pattern has the predicate's arguments. Each leaf is the index of one of the variant's own.
	pattern []value
	arity   int
}

// argumentsFor returns the variant's arguments for the leaves of a fact, if those repeat where its own do.
func (v *variant) argumentsFor(leaves []term) ([]term, bool) {
	columns, args := appendLeaves(nil, v.pattern), make([]term, v.arity)
	for i, column := range columns {
		args[column] = leaves[i]
	}
	for i, column := range columns {
		if args[column] != leaves[i] {
			return nil, false
		}
	}
	return args, true
}
