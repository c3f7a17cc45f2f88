package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	modes  = flag.String("modes", "triggers,compare", "how incremental runs find the changes")
	shares = flag.String("shares", "0.1,1,10,50", "the percentages of LUBM's rows to change")
)

// upkeep is a job whose results are kept up, with the times of its runs.
type upkeep struct {
	*database
	// rules are the arguments of a plain run, and flags what makes it incremental.
	rules, flags []string
	times        ratios
	// recomputed marks the runs that started again.
	recomputed map[string]bool
}

const firstIncrementalRun = "first incremental run"

// inEachMode calls measure once a plain first run and an incremental one have been timed.
func (db *database) inEachMode(rules []string, measure func(*upkeep)) {
	for mode := range strings.SplitSeq(*modes, ",") {
		fmt.Println(" ", mode)
		u := &upkeep{database: db, rules: rules, flags: []string{"--incremental"}, times: ratios{}, recomputed: map[string]bool{}}
		if mode == "triggers" {
			u.flags = append(u.flags, "--triggers")
		}
		u.start()
		measure(u)
		u.verify()
		db.run("drop")
	}
}

// start makes the results from nothing, both ways.
func (u *upkeep) start() {
	u.run("drop")
	sources := u.megabytes()
	for range *runs {
		u.run("drop")
		u.times.add(firstRun, u.firstRun(u.rules...).seconds)
	}
	plain := u.megabytes()
	u.run("drop")
	u.time(firstIncrementalRun)
	u.times.print(firstRun, "")
	u.times.print(firstIncrementalRun, firstRun)
	fmt.Printf("  %.0f MB kept, beside %.0f MB of sources and %.0f MB of results\n", u.megabytes()-plain, sources, plain-sources)
}

// report is what materialize prints as JSON.
type report struct {
	Recomputed string
	Changes    []struct{ Added, Removed int }
}

func (u *upkeep) materialize(flags ...string) (seconds float64, r report) {
	done := u.run(slices.Concat([]string{"materialize", "--format", "json"}, u.rules, flags)...)
	check(json.Unmarshal([]byte(done.output), &r))
	return done.seconds, r
}

func (u *upkeep) time(name string) {
	u.settle()
	seconds, r := u.materialize(u.flags...)
	u.times.add(name, seconds)
	u.recomputed[name] = u.recomputed[name] || r.Recomputed != ""
}

// after times and prints a run after each of several changes.
func (u *upkeep) after(name string, change func()) {
	for range *runs {
		change()
		u.time(name)
	}
	u.print(name)
}

func (u *upkeep) print(name string) {
	u.times.print(name, firstRun)
	if u.recomputed[name] {
		fmt.Println("    which started again")
	}
}

// once is after for a change that cannot be repeated, as it leaves the data too different.
func (u *upkeep) once(name string, change func()) {
	change()
	u.time(name)
	u.times[name] = slices.Repeat(u.times[name], *runs) // it is set beside each of the first runs
	u.print(name)
}

// besidePlain is once, and also times a plain run that brings results of its own through the same change.
func (u *upkeep) besidePlain(name string, change func()) {
	const plain = "a plain run after that change"
	u.materialize("--into", "plain")
	u.once(name, change)
	u.settle()
	seconds, _ := u.materialize("--into", "plain")
	u.run("drop", "--into", "plain")
	u.times[plain] = []float64{seconds}
	u.times.print(name, plain)
}

// verify expects that a fresh run would change nothing.
func (u *upkeep) verify() {
	_, r := u.materialize("--dry-run")
	for _, c := range r.Changes {
		if c.Added+c.Removed > 0 {
			log.Panicf("the results differ from those of a fresh run: %+v", r.Changes)
		}
	}
}

// oneIn returns a condition on the rows of a table t that one in n meets, and at each call, others.
func (db *database) oneIn(n int) string {
	db.changes++
	if db.engine == "postgres" {
		return fmt.Sprintf("abs(hashtextextended(CAST(t AS text), %d) %% %d) = 0", db.changes, n)
	}
	return fmt.Sprintf("(rowid * 7919 + %d) %% %d = 0", db.changes*131, n)
}

// rename returns a change that gives one row in n of each table another subject.
func (u *upkeep) rename(tables []string, n int) func() {
	return func() {
		for _, table := range tables {
			u.exec(fmt.Sprintf("UPDATE %s AS t SET c1 = c1 || '-changed' WHERE %s", table, u.oneIn(n)))
		}
	}
}

// megabytes returns the space that the database's tables and indexes take.
func (db *database) megabytes() (size float64) {
	query := "SELECT (page_count - freelist_count) * page_size / 1e6 FROM pragma_page_count, pragma_freelist_count, pragma_page_size"
	if db.engine == "postgres" {
		query = "SELECT coalesce(sum(pg_total_relation_size(oid)), 0) / 1e6 FROM pg_class WHERE relkind = 'r' AND oid >= 16384"
	}
	check(db.QueryRow(query).Scan(&size))
	return size
}

// incremental keeps LUBM's results up through changes of several sizes.
func incremental(folders []string) {
	rules, tables := lubmRules(folders[0]), slices.Sorted(maps.Keys(sources(folders[0])))
	onEachEngine(func(db *database) {
		db.load(universities(folders[0], *copies))
		db.inEachMode(rules, func(u *upkeep) {
			u.after("nothing changed", func() {})
			for share := range strings.SplitSeq(*shares, ",") {
				name, n := share+"% changed", int(math.Round(100/must(strconv.ParseFloat(share, 64))))
				if n <= 10 {
					u.besidePlain(name, u.rename(tables, n))
					continue
				}
				u.after(name, u.rename(tables, n))
				if n == 1000 && slices.Contains(u.flags, "--triggers") && *copies >= 10 {
					u.besideATenth(name, universities(folders[0], *copies/10), tables)
				}
			}
		})
	})
}

// besideATenth compares the change of one row in a thousand with as many changes in a tenth of the data.
func (u *upkeep) besideATenth(name, data string, tables []string) {
	const inATenth = "as many changes, a tenth of the data"
	withDatabase(u.engine, func(tenth *database) {
		tenth.load(data)
		small := &upkeep{database: tenth, rules: u.rules, flags: u.flags, times: u.times, recomputed: u.recomputed}
		small.materialize(u.flags...)
		small.after(inATenth, small.rename(tables, 100))
		u.times.print(name, inATenth)
	})
}

// deletedEdge deletes rows from the first table of each workload: the middle one, and then the first, on which
// most depends where the data is a tree.
func deletedEdge(folders []string) {
	for _, w := range workloadsIn(folders[0]) {
		fmt.Println(filepath.Base(string(w)))
		table := strings.TrimSuffix(filepath.Base(must(filepath.Glob(w.path("data/*.csv")))[0]), ".csv")
		onEachEngine(func(db *database) {
			db.run("load", w.path("data"))
			db.exec("ANALYZE")
			db.inEachMode([]string{w.path("rules.dlgp")}, func(u *upkeep) {
				u.after("the middle row of "+table+" deleted", func() { db.deleteRow(table, db.count(table)/2) })
				u.once("its first row deleted", func() { db.deleteRow(table, 0) })
			})
		})
	}
}

func (db *database) deleteRow(table string, position int) {
	address := map[string]string{"postgres": "ctid", "sqlite": "rowid"}[db.engine]
	db.exec(fmt.Sprintf("DELETE FROM %[1]s WHERE %[2]s = (SELECT %[2]s FROM %[1]s ORDER BY 1 LIMIT 1 OFFSET %[3]d)", table, address, position))
}

// annotationChanges keeps the Gene Ontology's results up.
func annotationChanges(folders []string) {
	data, args := annotations(folders[0])
	onEachEngine(func(db *database) {
		db.load(data)
		db.inEachMode(args, func(u *upkeep) {
			u.after("nothing changed", func() {})
			u.after("0.1% changed", u.rename([]string{"annotation", "part_of", "regulates"}, 1000))
		})
	})
}

// writer times writes to a table with the triggers, beside the same without.
func writer([]string) {
	const rows, singles = 200_000, 10_000
	rules := write("writer.dlgp", "owns(O, I) :- item(I, O, _).\n")
	numbers := fmt.Sprintf("WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)", rows)
	var inserts []string
	for i := range singles {
		inserts = append(inserts, fmt.Sprintf("INSERT INTO item VALUES (%d, 'someone', 'a note')", i))
	}
	writes := []struct {
		name       string
		statements []string
	}{
		{"one large insert", []string{"INSERT INTO item " + numbers + " SELECT i, 'owner ' || i, 'a note' FROM n"}},
		{"one large update", []string{"UPDATE item SET owner = owner || '!'"}},
		{"one large delete", []string{"DELETE FROM item WHERE id > 0"}},
		{"single inserts, one commit", slices.Concat([]string{"BEGIN"}, inserts, []string{"COMMIT"})},
	}
	onEachEngine(func(db *database) {
		times := ratios{}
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
