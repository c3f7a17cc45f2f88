package main

import (
	"fmt"
	"slices"
	"time"
)

// writer times writes to a table with the triggers, beside the same without.
func writer([]string) {
	const rows, singles = 200_000, 10_000
	rules := write("writer.dlgp", "owns(O, I) :- item(I, O, _).\n")
	var inserts []string
	for i := range singles {
		inserts = append(inserts, fmt.Sprintf("INSERT INTO item VALUES (%d, 'someone', 'a note')", i))
	}
	writes := []struct {
		name       string
		statements []string
	}{
		{"one large insert", []string{"INSERT INTO item " + upTo(rows) + " SELECT i, 'owner ' || i, 'a note' FROM n"}},
		{"one large update", []string{"UPDATE item SET owner = owner || '!'"}},
		{"one large delete", []string{"DELETE FROM item WHERE id > 0"}},
		{"single inserts, one commit", slices.Concat([]string{"BEGIN"}, inserts, []string{"COMMIT"})},
	}
	onEachEngine(func(db *database) {
		times := timings{}
		for range *runs {
			for _, suffix := range []string{"", " with triggers"} {
				db.exec("CREATE TABLE item (id integer PRIMARY KEY, owner text, note text)")
				if suffix != "" {
					db.run("materialize", rules, "--incremental", "--triggers")
				}
				for _, w := range writes {
					db.settle()
					start := time.Now()
					db.exec(w.statements...)
					times.add(w.name+suffix, time.Since(start).Seconds())
				}
				db.run("drop")
				db.exec("DROP TABLE item")
			}
		}
		for _, w := range writes {
			times.print(w.name, "")
			times.print(w.name+" with triggers", w.name)
		}
	})
}
