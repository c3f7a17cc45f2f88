package catalog

// Placement says where a cluster keeps the rows of a relation. The zero value says nothing.
type Placement struct {
	// Replicated rows are on every worker.
	Replicated bool
	// Sharded rows are spread by the hash of Column. Equal values of one type are on one worker.
	Sharded bool
	Column  int
}
