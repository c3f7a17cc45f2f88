package dbadapter

import (
	"context"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/private"
)

// Catalog returns a reader of the database's catalog, or nil for the nil DB.
func (db *DB) Catalog(private.Token) catalog.Reader {
	if db == nil {
		return nil
	}
	return &catalogReader{db: db}
}

// catalogReader holds a transaction from its first use until it is released.
type catalogReader struct {
	db      *DB
	session *Session
}

func (r *catalogReader) connect(ctx context.Context) error {
	if r.session != nil {
		return nil
	}
	session, err := r.db.Session(ctx)
	if err != nil {
		return err
	}
	r.session = session
	return session.Begin(ctx)
}

func (r *catalogReader) Release() {
	if r.session != nil {
		r.session.Close()
		r.session = nil
	}
}

func (r *catalogReader) Tables(ctx context.Context, target string) ([]catalog.TableName, error) {
	if err := r.connect(ctx); err != nil {
		return nil, err
	}
	return r.session.tableNames(ctx, target)
}

func (r *catalogReader) Describe(ctx context.Context, names []catalog.TableName) ([]*catalog.Table, error) {
	if err := r.connect(ctx); err != nil {
		return nil, err
	}
	return r.session.describeTables(ctx, names)
}

func (r *catalogReader) DescribeQuery(ctx context.Context, query string, files []catalog.File) (*catalog.Table, error) {
	if err := r.connect(ctx); err != nil {
		return nil, err
	}
	stage := r.session.Stage // SQLite tells the type of an expression by its values
	if r.db.postgres {
		stage = r.session.StageEmpty
	}
	if err := stage(ctx, files); err != nil {
		return nil, err
	}
	return r.session.describeQuery(ctx, query)
}
