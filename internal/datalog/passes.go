package datalog

// passes lists every pass, in the order in which they run.
var passes = [...][]pass{
	compiling: {
		// name, when it applies, what it needs, what it gives, and its function
		{"prune", always, 0, pruned, Prune},
		{"merge names", hasLinks, 0, 0, mergeNames},
		{"prune", after("merge names"), 0, pruned, Prune},
		{"join on keys", keepsKinds, 0, 0, joinOnKeys},
		{"prune", after("join on keys"), 0, pruned, Prune},
		{"read constants", always, 0, 0, readConstants},
		{"type parameters", hasParameters, 0, 0, typeParameters},
		{"infer types", always, 0, typed, inferTypes},
		{"decide conditions", hasConditions, typed, pruned, decideConditions},
		{"mark feeding", hasConditions, 0, 0, markFeeding},
		{"join as text", always, typed, 0, joinAsText},
		{"spell out conversions", always, typed, 0, spellOutConversions},
		{"minimise", fitsStatement, 0, 0, minimise},
		{"minimise by inclusions", exceedsStatement, 0, 0, minimiseByInclusions},
		{"ground", hasWorkForSolver, typed, horn, ground},
		{"lower bound", always, 0, horn, lowerBound},
		{"prune", always, 0, pruned, Prune},

		{"linearise", fitsStatement, typed | horn, 0, linearise},
		{"unrecurse", fitsStatement, horn, 0, unrecurse},
		{"linearise", fitsStatement, typed | horn, 0, linearise},
		{"prune", fitsStatement, 0, pruned, Prune},

		{"push conditions", all(asksQuestion, fitsStatement, hasConditions), typed | horn, pruned, pushConditions},
		{"negate sources", fitsStatement, typed | horn, 0, negateSources},
		{"magic sets", all(asksQuestion, fitsStatement), typed | horn, pruned, magicSets},
		{"inline", after("magic sets"), typed | horn, 0, inline},
		{"drop constant columns", after("magic sets"), typed | horn, 0, dropConstantColumns},
		{"prune", after("magic sets"), 0, pruned, Prune},
		{"inline", fitsStatement, typed | horn, 0, inline},
		{"prune", fitsStatement, 0, pruned, Prune},
		{"aggregate in place", all(hasAggregates, fitsStatement), typed | horn, 0, aggregateInPlace},

		{"compute join keys", hasConditions, typed | horn, 0, computeJoinKeys},
		{"pack", exceedsStatement, typed | horn, packed, pack},
		{"magic sets", all(asksQuestion, after("pack")), typed | horn, pruned, magicSets},
		{"split joins", always, typed | horn, shortJoins, splitJoins},
	},
	finishing: {
		{"pack", exceedsTarget, typed | horn, packed, pack},
		{"close hierarchy", hasMuchPackedData, typed | horn | packed, pruned, closeHierarchy},
		{"pair joins", runsInLocalTables, typed | horn, 0, pairJoins},
	},
}

// pass is a row of the table. Its function changes nothing that it is given, keeps the rows of the
// outputs as they were, and takes the atoms of a body in any order.
type pass struct {
	name         string
	when         condition
	needs, gives property
	run          func(*Program) *Program
}

// phase is a part of the table. The way to evaluate is chosen between the two.
type phase int

const (
	compiling phase = iota
	finishing
)
