package datalog

// property is a set of facts about a program.
type property uint8

const (
	typed property = 1 << iota
	positive
	horn
	pruned
	packed
	shortJoins
)
