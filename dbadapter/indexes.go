package dbadapter

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/publication"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// indexPrefix starts the name of each index that we make on a result. The rest is random, since a
// table that a user renames takes its indexes' names along.
const indexPrefix = "rewrite_sql_index_"

// IndexAndAnalyze indexes the tables that Publish wrote, and gathers statistics on them. A table that had
// indexes of ours gets back those that it lost.
func (t *Target) IndexAndAnalyze(ctx context.Context, options publication.Options) error {
	var wanted []*publishedTable
	var names []catalog.TableName
	for i, table := range t.published {
		if options.Index || t.indexes[table.Name] != nil {
			wanted = append(wanted, &t.published[i])
			names = append(names, t.tableName(table.Name))
		}
	}
	if wanted == nil {
		return t.analyze(ctx)
	}
	described, err := t.session.describeTables(ctx, names)
	if err != nil {
		return err
	}
	for i, table := range wanted {
		made, err := t.index(ctx, table.Result, described[i].Columns)
		if err != nil {
			return fmt.Errorf("indexing %s: %w", t.relation(table.Name), err)
		}
		table.changed = table.changed || made
	}
	return t.analyze(ctx)
}

// findIndexes looks up our indexes on the results.
func (t *Target) findIndexes(ctx context.Context) error {
	query := `SELECT substr(tbl_name, length(?1) + 2), 'main.' || name FROM main.sqlite_master
		WHERE type = 'index' AND tbl_name GLOB ?1 || '_*' AND name GLOB ?2 || '*'`
	if t.session.db.postgres {
		query = `SELECT tablename, format('%I.%I', schemaname, indexname) FROM pg_indexes WHERE schemaname = $1 AND starts_with(indexname, $2)`
	}
	rows, err := texts(ctx, t.session, query, t.name, indexPrefix)
	t.indexes = map[string][]string{}
	for _, row := range rows {
		t.indexes[row[0]] = append(t.indexes[row[0]], row[1])
	}
	return err
}

// dropIndexes drops our indexes on a result, until IndexAndAnalyze makes them again.
func (t *Target) dropIndexes(ctx context.Context, r plan.Result) error {
	for _, index := range t.indexes[r.Name] {
		if _, err := t.session.exec(ctx, "DROP INDEX IF EXISTS "+index); err != nil {
			return err
		}
	}
	return nil
}

// index gives an index to each column with which none starts, and reports whether it made any. Where
// a value is too long for a B-tree, it makes a hash index.
func (t *Target) index(ctx context.Context, r plan.Result, columns []catalog.Column) (made bool, err error) {
	s := t.session
	for _, column := range columns {
		if column.Indexed {
			continue
		}
		create := "CREATE INDEX " + indexPrefix + strings.ToLower(rand.Text()[:10]) + " ON " + t.relation(r.Name)
		key := " (" + sqlgen.Identifier(column.Name) + ")"
		_, err := s.attempt(ctx, create+key)
		if errors.Is(err, ErrTooLong) {
			_, err = s.exec(ctx, create+" USING hash"+key)
		}
		if err != nil {
			return made, err
		}
		made = true
	}
	return made, nil
}

// insert adds a result's new rows. Our indexes make way for a value that is too long for them.
func (t *Target) insert(ctx context.Context, p sqlgen.Publication) (int64, error) {
	s := t.session
	if t.indexes[p.Result.Name] == nil {
		return s.exec(ctx, p.Insert.SQL)
	}
	added, err := s.attempt(ctx, p.Insert.SQL)
	if !errors.Is(err, ErrTooLong) {
		return added, err
	}
	if err := t.dropIndexes(ctx, p.Result); err != nil {
		return 0, err
	}
	return s.exec(ctx, p.Insert.SQL)
}
