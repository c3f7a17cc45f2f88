package rewriter

// class says by which argument a rule is applied in full. A later class includes more rules.
type class uint8

const (
	// classGuarded: one body atom holds all the variables.
	classGuarded class = iota
	// classDatabaseValues: no variable can take an invented value.
	classDatabaseValues
	// classQuery: the head's variables can take only database values.
	classQuery
	// classFrontierGuarded: one body atom holds all the head's variables.
	classFrontierGuarded
	// classChain: it is a transitivity or a property chain, which other rules follow through invented values.
	classChain
	// classAtMostOne: it allows a value one neighbour of some kind.
	classAtMostOne
	// classIncomplete: there is no argument, and the rule leaves a gap.
	classIncomplete
)
