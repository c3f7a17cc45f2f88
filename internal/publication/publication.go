// Package publication holds what the engine and dbadapter tell each other about published
// results, and that is no part of either's API.
package publication

import "github.com/rewritesql/rewrite-sql/internal/private"

// Options say what a run does to its tables beside filling them.
type Options struct {
	// Index gives every column an index.
	Index bool
	_     private.Token
}

// Failure is a run that ended before it could take its target.
type Failure struct {
	Target    string
	RulesHash string
	Cause     error
	_         private.Token
}

// State is what is known of a target's results beside its runs.
type State struct {
	// MappingsHash identifies the mappings of the last run that succeeded, if it recorded them.
	MappingsHash string
	// Missing lists the tables that runs have made, and that someone has dropped or renamed since.
	Missing []string
	// Outdated lists those that the last run of all predicates failed to write, and that the runs since have left out.
	Outdated []string
}
