package catalog

import "context"

// MaxName is the length in bytes at which PostgreSQL cuts a name.
const MaxName = 63

// Reader reads the catalog of a database. It is not safe for concurrent use.
type Reader interface {
	// Tables lists the tables and views, but for the results of a target.
	Tables(ctx context.Context, target string) ([]TableName, error)
	// Describe returns the tables of those names.
	Describe(ctx context.Context, names []TableName) ([]*Table, error)
	// DescribeQuery returns a SELECT as a table. The query may read the files by their names.
	DescribeQuery(ctx context.Context, query string, files []File) (*Table, error)
	// Release gives back the reader's connection. A later call takes another.
	Release()
}

// TableName names a table or view.
type TableName struct {
	Schema, Name string
	// Visible is set if the name needs no schema.
	Visible bool
	// Hidden is set where a temporary table will have the same name.
	Hidden bool
	// Role tells the results of other targets, which are never Visible, from the user's tables.
	Role Role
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
