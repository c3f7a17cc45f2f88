// Package publication holds what the root package and dbadapter tell each other about published
// results, and that is no part of either's API.
package publication

// Options say what a run does to its tables beside filling them.
type Options struct {
	// Index gives every column an index.
	Index bool
}

// Failure is a run that ended before it could take its target.
type Failure struct {
	Target    string
	RulesHash string
	Cause     error
}

// State is what is known of a target's results beside its runs.
type State struct {
	// MappingsHash identifies the mappings of the last run that succeeded, if it recorded them.
	MappingsHash string
	// Missing lists the tables that runs have made, and that someone has dropped or renamed since.
	Missing []string
}

// Role says whose a table or view is.
type Role uint8

const (
	// Source is the user's.
	Source Role = iota
	// Result is one of ours, which only its schema finds.
	Result
	// ResultOnPath is one of ours that SQL finds without its schema.
	ResultOnPath
)
