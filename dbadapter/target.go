package dbadapter

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Target is the results under one name, as they were when its transaction began.
type Target struct {
	session *Session
	name    string
	objects map[string]object
	// whole is set once all the results that there are have been published.
	whole bool
	// isKeptUp is set if the results have been updated instead, and so are the same tables as before.
	isKeptUp bool
	// published has the tables that Publish has written, in its order.
	published []publishedTable
	// indexes has the names of our indexes on each result, once they have been looked up.
	indexes map[string][]string
}

// object is something in the database under a name that a target might use.
type object struct {
	// name is how SQL refers to it.
	name    string
	sort    objectSort
	ours    bool
	columns []objectColumn
}

// objectSort is a table, a view, or the database's word for what else an object is.
type objectSort string

const (
	tableSort objectSort = "table"
	viewSort  objectSort = "view"
)

type objectColumn struct{ name, typeName string }

// replacement is a change of objects that users may have built on.
type replacement struct {
	// gone are dropped for good, and remade are made again by install.
	gone, remade []object
	install      func() error
}

// dropObjects drops some of ours, unless a user has built on them.
func (s *Session) dropObjects(ctx context.Context, gone []object) error {
	return s.replace(ctx, replacement{gone: gone, install: func() error { return nil }})
}

// claim returns the names of the results that are not there yet. It refuses a name under which
// there is something other than our own table or view, whichever is wanted.
func (t *Target) claim(results []plan.Result, sort objectSort) (map[string]bool, error) {
	missing := map[string]bool{}
	for _, r := range results {
		switch o, exists := t.objects[r.Name]; {
		case !exists:
			missing[r.Name] = true
		case !o.ours:
			return nil, fmt.Errorf("%s is a %s that rewrite-sql did not make, and is left alone: choose another place for the results with --into", o.name, o.sort)
		case o.sort != sort:
			return nil, fmt.Errorf("%s is a %s of rewrite-sql, where a %s is wanted: choose another place with --into, or drop what is there", o.name, o.sort, sort)
		}
	}
	return missing, nil
}

// Claim returns the names of the result tables that are not there yet.
func (t *Target) Claim(results []plan.Result) (map[string]bool, error) {
	return t.claim(results, tableSort)
}

// Vacant returns the error that Claim would, without taking the target.
func (s *Session) Vacant(ctx context.Context, target string, results []plan.Result) error {
	objects, err := s.objects(ctx, target)
	if err == nil {
		_, err = (&Target{objects: objects}).Claim(results)
	}
	return err
}

// IsEmpty reports whether the target has no result of ours, and so none to lose.
func (t *Target) IsEmpty(private.Token) bool { return len(t.others(nil, tableSort)) == 0 }

// others returns our objects of that sort that are not among the results.
func (t *Target) others(results []plan.Result, sort objectSort) []object {
	wanted := map[string]bool{}
	for _, r := range results {
		wanted[r.Name] = true
	}
	var found []object
	for _, name := range slices.Sorted(maps.Keys(t.objects)) {
		if o := t.objects[name]; o.ours && o.sort == sort && !wanted[name] {
			found = append(found, o)
		}
	}
	return found
}

// listed leaves out a table that the history does not list: it is one that a user has renamed, to keep it.
func (t *Target) listed(ctx context.Context, tables []object) ([]object, error) {
	if len(tables) == 0 {
		return nil, nil
	}
	holdings, err := t.session.holdings(ctx, t.name)
	listed := map[string]bool{}
	for _, h := range holdings {
		listed[h.Relation] = true
	}
	return slices.DeleteFunc(tables, func(o object) bool { return !listed[o.name] }), err
}

// tableName returns how the catalog refers to a result.
func (t *Target) tableName(name string) catalog.TableName {
	if t.session.db.postgres {
		return catalog.TableName{Schema: t.name, Name: name}
	}
	return catalog.TableName{Schema: "main", Name: t.name + "_" + name}
}

// relation returns how SQL refers to a result.
func (t *Target) relation(name string) string {
	return sqlgen.ResultName(t.session.dialect, t.name, name)
}
