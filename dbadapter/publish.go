package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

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

func layout(d sqlgen.Dialect, r plan.Result) []objectColumn {
	var columns []objectColumn
	for _, c := range r.Layout() {
		columns = append(columns, objectColumn{c.Name, d.TypeName(c.Type)})
	}
	return columns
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
	dropped, err := t.drop(ctx, t.others(results, tableSort))
	if err != nil {
		return nil, fmt.Errorf("dropping the tables that the rules no longer derive: %w", err)
	}
	return append(changes, dropped...), nil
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
	return changes, t.session.dropObjects(ctx, gone)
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
