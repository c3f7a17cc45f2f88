package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// workloads materialises each workload of a folder beside its baseline. Given a second folder with
// the same workloads on more data, it also compares how the two times grow.
func workloads(folders []string) {
	for _, w := range workloadsIn(folders[0]) {
		name := filepath.Base(string(w))
		for _, engine := range measuredEngines() {
			var sizes []comparison
			for _, folder := range folders {
				c := workload(filepath.Join(folder, name)).compare(engine)
				fmt.Printf("%s on %s: %d result rows\n", name, engine, c.rows)
				c.times.print(c.baseline, "")
				c.times.print(firstRun, c.baseline)
				sizes = append(sizes, c)
			}
			if len(sizes) == 2 {
				printGrowth(sizes[0], sizes[1])
			}
		}
	}
}

// workloadsIn returns those of a folder that are to be measured.
func workloadsIn(folder string) []workload {
	found := glob(folder, "*", "rules.dlgp")
	if found == nil {
		log.Panicf("%s has no NAME/rules.dlgp", folder)
	}
	var chosen []workload
	for _, rules := range found {
		own := filepath.Dir(rules)
		if isChosen(filepath.Base(own)) {
			chosen = append(chosen, workload(own))
		}
	}
	return chosen
}

// comparison is the times of our first run and of a baseline, which found as many rows.
type comparison struct {
	times    timings
	baseline string
	rows     int
}

func printGrowth(small, large comparison) {
	growth := func(name string) float64 { return median(large.times[name]) / median(small.times[name]) }
	fmt.Printf("  for %.1f times the rows, we take %.1f times as long, and %s %.1f times\n",
		float64(large.rows)/float64(small.rows), growth(firstRun), small.baseline, growth(small.baseline))
}

// workload is a folder with rules.dlgp and data/*.csv, whose files have headers. It may have
// by-hand.sql, which makes a table hand_NAME for each derived predicate.
type workload string

func (w workload) path(name string) string { return filepath.Join(string(w), name) }

func (w workload) rules() []*logic.Rule {
	path := w.path("rules.dlgp")
	return must(dlgp.Parse(&source.File{Name: path, Text: read(path)})).Rules
}

func (w workload) compare(engine string) comparison {
	c, baseline := comparison{times: timings{}, baseline: "by hand"}, w.byHand
	if _, err := os.Stat(w.path("by-hand.sql")); err != nil {
		c.baseline, baseline = "gringo", w.byGringo
	}
	withDatabase(engine, func(db *database) {
		db.run("load", w.path("data"))
		if engine == "postgres" {
			db.exec("VACUUM ANALYZE")
		}
		for range *runs {
			c.times.add(firstRun, db.firstRun(w.path("rules.dlgp")).seconds)
			db.settle()
			seconds, counts := baseline(db)
			c.times.add(c.baseline, seconds)
			c.rows = 0
			for _, table := range db.results() {
				rows, predicate := db.count(table), table[len("entailed."):]
				if rows != counts[predicate] {
					log.Panicf("%s: %s has %d rows, but %d %s", w, table, rows, counts[predicate], c.baseline)
				}
				c.rows += rows
			}
		}
	})
	return c
}

// byHand runs the script. It returns the rows of each predicate, and drops their tables.
func (w workload) byHand(db *database) (seconds float64, counts map[string]int) {
	seconds = db.script(w.path("by-hand.sql"))
	list := "SELECT name FROM sqlite_master WHERE type = 'table' AND name GLOB 'hand_*'"
	if db.engine == "postgres" {
		list = "SELECT tablename FROM pg_tables WHERE starts_with(tablename, 'hand_')"
	}
	counts = map[string]int{}
	for _, table := range db.column(list) {
		counts[strings.TrimPrefix(table, "hand_")] = db.count(table)
		db.exec("DROP TABLE " + table)
	}
	return seconds, counts
}

// byGringo grounds the rules as they are written. The values must be numbers.
func (w workload) byGringo(*database) (seconds float64, counts map[string]int) {
	program := programOf(w.rules())
	for _, path := range glob(w.path("data/*.csv")) {
		predicate := program.name(tableOf(path))
		for _, row := range rowsOf(path)[1:] {
			fmt.Fprintf(program, "%s(%s).\n", predicate, strings.Join(row, ","))
		}
	}
	grounded := process("gringo", "--text", program.save())
	counts = map[string]int{}
	for predicate, name := range program.names {
		counts[strings.ToLower(predicate)] = strings.Count(grounded.output, name+"(")
	}
	return grounded.seconds, counts
}
