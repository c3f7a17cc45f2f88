package dbadapter

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// object is something in the database under a name that a target might use.
type object struct {
	// name is how SQL refers to it.
	name string
	// sort is "table", "view", or what else it is.
	sort    string
	ours    bool
	columns []objectColumn
}

type objectColumn struct{ name, typeName string }

// replacement is a change of objects that users may have built on.
type replacement struct {
	// gone are dropped for good, and remade are made again by install, as are those that keep
	// their columns, the refreshed.
	gone, remade, refreshed []object
	install                 func() error
}

// Change is what a run did to one result table.
type Change struct {
	Relation       string
	Added, Removed int64
}

// Target is the results under one name, as they were when its transaction began.
type Target struct {
	session *Session
	name    string
	objects map[string]object
}

func (s *Session) target(ctx context.Context, name string, wait bool) (*Target, error) {
	if err := s.beginWriting(ctx, name, wait); err != nil {
		return nil, err
	}
	objects, err := s.objects(ctx, name)
	return &Target{s, name, objects}, err
}

// claim returns the names of the results that are not there yet. It refuses a name under which
// there is something other than our own table or view, whichever is wanted.
func (t *Target) claim(results []sqlgen.Result, sort string) (map[string]bool, error) {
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
func (t *Target) Claim(results []sqlgen.Result) (map[string]bool, error) {
	return t.claim(results, "table")
}

// Vacant returns the error that Claim would, without taking the target.
func (s *Session) Vacant(ctx context.Context, target string, results []sqlgen.Result) error {
	objects, err := s.objects(ctx, target)
	if err == nil {
		_, err = (&Target{s, target, objects}).Claim(results)
	}
	return err
}

// others returns our objects of that sort that are not among the results.
func (t *Target) others(results []sqlgen.Result, sort string) []object {
	var found []object
	for _, name := range slices.Sorted(maps.Keys(t.objects)) {
		if o := t.objects[name]; o.ours && o.sort == sort && !slices.ContainsFunc(results, func(r sqlgen.Result) bool { return r.Name == name }) {
			found = append(found, o)
		}
	}
	return found
}

func layout(d sqlgen.Dialect, r sqlgen.Result) []objectColumn {
	var columns []objectColumn
	for _, c := range r.Layout() {
		columns = append(columns, objectColumn{c.Name, d.TypeName(c.Type)})
	}
	return columns
}

func (s *Session) count(ctx context.Context, table string) (int64, error) {
	rows, err := texts(ctx, s, "SELECT count(*) FROM "+table)
	if err != nil {
		return 0, err
	}
	return int64(number(rows[0][0])), nil
}

// Publish brings the result tables up to date, once their rows are computed. If they are all the
// results there are, it drops our other tables.
func (t *Target) Publish(ctx context.Context, publications []sqlgen.Publication, all bool) ([]Change, error) {
	s := t.session
	var changes []Change
	var results []sqlgen.Result
	for _, p := range publications {
		change, err := t.publish(ctx, p)
		if err != nil {
			return nil, fmt.Errorf("writing %s: %w", change.Relation, err)
		}
		changes, results = append(changes, change), append(results, p.Result)
	}
	gone := t.others(results, "table")
	if !all || len(gone) == 0 {
		return changes, nil
	}
	for _, o := range gone {
		rows, err := s.count(ctx, o.name)
		if err != nil {
			return nil, err
		}
		changes = append(changes, Change{Relation: o.name, Removed: rows})
	}
	if err := s.replace(ctx, replacement{gone: gone, install: func() error { return nil }}); err != nil {
		return nil, fmt.Errorf("dropping the tables that the rules no longer derive: %w", err)
	}
	return changes, nil
}

func (t *Target) publish(ctx context.Context, p sqlgen.Publication) (change Change, err error) {
	s := t.session
	change.Relation = sqlgen.ResultName(s.dialect, t.name, p.Result.Name)
	if err = s.Exec(ctx, p.Fill...); err != nil {
		return change, err
	}
	old, existed := t.objects[p.Result.Name]
	if !existed {
		change.Added, err = s.count(ctx, change.Relation)
		return change, err
	}
	if !slices.Equal(old.columns, layout(s.dialect, p.Result)) {
		before, err := s.count(ctx, old.name)
		if err == nil {
			err = s.reshape(ctx, old, p)
		}
		if err != nil {
			return change, fmt.Errorf("its columns must change: %w", err)
		}
		after, err := s.count(ctx, old.name)
		if change.Removed = before - after; err != nil {
			return change, err
		}
	}
	deleted, err := s.exec(ctx, p.Delete.SQL)
	if change.Removed += deleted; err == nil {
		change.Added, err = s.exec(ctx, p.Insert.SQL)
	}
	return change, err
}

// InstallViews installs or replaces views, in one transaction. If they are all there are, it drops
// our others. It returns the names of those that it dropped.
func (s *Session) InstallViews(ctx context.Context, target string, views []sqlgen.View, all bool) ([]string, error) {
	if err := s.lock(ctx, target, false); err != nil {
		return nil, err
	}
	t, err := s.target(ctx, target, false)
	if err != nil {
		return nil, err
	}
	var results []sqlgen.Result
	var install []sqlgen.Statement
	var change replacement
	for _, v := range views {
		if install == nil {
			install = sqlgen.Prepare(s.dialect, target)
		}
		results, install = append(results, v.Result), append(install, v.Install...)
		if old, exists := t.objects[v.Result.Name]; exists && slices.Equal(old.columns, layout(s.dialect, v.Result)) {
			change.refreshed = append(change.refreshed, old)
		} else if exists {
			change.remade = append(change.remade, old)
		}
	}
	if _, err := t.claim(results, "view"); err != nil {
		return nil, err
	}
	var dropped []string
	if all {
		change.gone = t.others(results, "view")
		for _, o := range change.gone {
			dropped = append(dropped, o.name)
		}
	}
	change.install = func() error { return s.Exec(ctx, install...) }
	if err := s.replace(ctx, change); err != nil {
		return nil, err
	}
	return dropped, s.Commit(ctx)
}
