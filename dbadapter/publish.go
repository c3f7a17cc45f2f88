package dbadapter

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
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
	// gone are dropped for good, and remade are made again by install.
	gone, remade []object
	install      func() error
}

// publishedTable is a result that a run has written.
type publishedTable struct {
	plan.Result
	changed bool
}

// Change is what a run did to one result table.
type Change struct {
	Relation       string
	Added, Removed int64
	dropped        bool
}

// IsDropped reports whether the table itself is gone.
func (c Change) IsDropped(private.Token) bool { return c.dropped }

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

// claim returns the names of the results that are not there yet. It refuses a name under which
// there is something other than our own table or view, whichever is wanted.
func (t *Target) claim(results []plan.Result, sort string) (map[string]bool, error) {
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
	return t.claim(results, "table")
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
func (t *Target) IsEmpty(private.Token) bool { return len(t.others(nil, "table")) == 0 }

// others returns our objects of that sort that are not among the results.
func (t *Target) others(results []plan.Result, sort string) []object {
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

func layout(d sqlgen.Dialect, r plan.Result) []objectColumn {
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

// Publish brings the result tables up to date, once their rows are computed, and tells observe of
// each. If they are all the results there are, it drops the other tables that runs have made.
// Whatever shuts readers out until the commit comes last.
func (t *Target) Publish(ctx context.Context, publications []sqlgen.Publication, all bool, observe func(Event)) ([]Change, error) {
	if err := t.findIndexes(ctx); err != nil {
		return nil, err
	}
	changes, results := make([]Change, len(publications)), make([]plan.Result, len(publications))
	var inPlace, reshaped []int
	for i, p := range publications {
		results[i] = p.Result
		if t.needsReshaping(p.Result) {
			reshaped = append(reshaped, i)
		} else {
			inPlace = append(inPlace, i)
		}
	}
	for done, i := range append(inPlace, reshaped...) {
		start := time.Now()
		change, err := t.publish(ctx, publications[i])
		if err != nil {
			return nil, fmt.Errorf("writing %s: %w", change.Relation, err)
		}
		changes[i] = change
		t.published = append(t.published, publishedTable{Result: results[i], changed: change.Added+change.Removed > 0})
		observe(Event{Step: done, Steps: len(publications), About: "writing " + change.Relation, Took: time.Since(start)})
	}
	if err := t.session.verify(ctx); err != nil || !all {
		return changes, err
	}
	t.whole = true
	dropped, err := t.drop(ctx, t.others(results, "table"))
	if err != nil {
		return nil, fmt.Errorf("dropping the tables that the rules no longer derive: %w", err)
	}
	return append(changes, dropped...), nil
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

func (t *Target) drop(ctx context.Context, unwanted []object) ([]Change, error) {
	gone, err := t.listed(ctx, unwanted)
	if err != nil || len(gone) == 0 {
		return nil, err
	}
	changes := make([]Change, len(gone))
	for i, o := range gone {
		changes[i] = Change{Relation: o.name, dropped: true}
		if changes[i].Removed, err = t.session.count(ctx, o.name); err != nil {
			return nil, err
		}
	}
	return changes, t.session.replace(ctx, replacement{gone: gone, install: func() error { return nil }})
}

func (t *Target) needsReshaping(r plan.Result) bool {
	old, existed := t.objects[r.Name]
	return existed && !slices.Equal(old.columns, layout(t.session.dialect, r))
}

func (t *Target) publish(ctx context.Context, p sqlgen.Publication) (change Change, err error) {
	s := t.session
	change.Relation = t.relation(p.Result.Name)
	if err = s.Exec(ctx, p.Fill...); err != nil {
		return change, err
	}
	old, existed := t.objects[p.Result.Name]
	if !existed {
		if change.Added = p.Written(private.Token{}); change.Added == 0 {
			change.Added, err = s.count(ctx, change.Relation)
		}
		return change, err
	}
	if t.needsReshaping(p.Result) {
		if change.Removed, err = t.changeColumns(ctx, old, p); err != nil {
			return change, fmt.Errorf("its columns must change: %w", err)
		}
	}
	if isCurrent, err := t.isCurrent(ctx, p); isCurrent || err != nil {
		return change, err
	}
	deleted, err := s.exec(ctx, p.Delete.SQL)
	if err != nil {
		return change, err
	}
	change.Removed += deleted
	change.Added, err = t.insert(ctx, p)
	return change, err
}

// isCurrent reports whether checksums show that a table has the rows that it should have. They take
// a third of the time of a comparison, and so are not tried once most tables have proved to differ.
func (t *Target) isCurrent(ctx context.Context, p sqlgen.Publication) (bool, error) {
	changed := 0
	for _, table := range t.published {
		if table.changed {
			changed++
		}
	}
	if p.Checksums == nil || changed > 1+len(t.published)/2 {
		return false, nil
	}
	sums, err := t.session.Ask(ctx, p.Checksums)
	return err == nil && slices.Equal(sums[0], sums[1]), err
}

// changeColumns gives a result its new layout, and returns how many rows it lost by that.
func (t *Target) changeColumns(ctx context.Context, old object, p sqlgen.Publication) (int64, error) {
	s := t.session
	before, err := s.count(ctx, old.name)
	if err != nil {
		return 0, err
	}
	if err := t.dropIndexes(ctx, p.Result); err != nil {
		return 0, err
	}
	if err := t.dropKeptIndexes(ctx, old); err != nil {
		return 0, err
	}
	if err := s.reshape(ctx, old, p); err != nil {
		return 0, err
	}
	after, err := s.count(ctx, old.name)
	return before - after, err
}
