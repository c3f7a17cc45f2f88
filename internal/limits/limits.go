// Package limits states how large an input may be. Each limit lies well above what real
// ontologies bring; past it a reader refuses at once, and names the limit.
package limits

const (
	// FileSize bounds a rule, ontology or mapping file, in bytes. CSV files are streamed.
	FileSize = 1 << 30
	// QuerySize bounds the text of a query, in bytes.
	QuerySize = 1 << 20
	// Nesting bounds the depth of brackets, elements and class expressions.
	Nesting = 500
	// Arity bounds the arguments of an atom.
	Arity = 500
	// Atoms bounds the atoms in the body of a rule or query, and in the head of a rule with variables.
	Atoms = 1000
	// Field bounds one CSV record, in bytes.
	Field = 64 << 20
)

// Computed is the default of the rows at which a recursion that computes new values is stopped.
const Computed = 2_000_000
