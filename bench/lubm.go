package main

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

var firstUniversity = regexp.MustCompile(`University0\b`)

// universities writes n renamed copies of LUBM's one university, with no row twice, and returns their folder.
func universities(lubm string, n int) string {
	folder := filepath.Join(scratch, fmt.Sprint("lubm-", n))
	if _, err := os.Stat(folder); err == nil {
		return folder
	}
	check(os.Mkdir(folder, 0o755))
	for _, path := range glob(lubm, "data", "*.csv") {
		file := must(os.Create(filepath.Join(folder, filepath.Base(path))))
		out, seen := bufio.NewWriter(file), map[string]bool{}
		parts := firstUniversity.Split(strings.TrimSpace(read(path))+"\n", -1)
		for k := range n {
			for line := range strings.Lines(strings.Join(parts, fmt.Sprint("University", k))) {
				if !seen[line] {
					seen[line] = true
					must(out.WriteString(line))
				}
			}
		}
		check(out.Flush())
		check(file.Close())
	}
	return folder
}

func lubmRules(lubm string) []string { return glob(lubm, "*tgds.txt") }

// lubmOntology returns the arguments that read LUBM's ontology and its mapping.
func lubmOntology(folder string) []string {
	return []string{glob(folder, "*.owl")[0], "--map", glob(folder, "*.ttl")[0]}
}

// sources returns the name of each table of LUBM, with its number of columns.
func sources(lubm string) map[string]int {
	tables := map[string]int{}
	for _, path := range glob(lubm, "data", "*.csv") {
		tables[strings.ToLower(tableOf(path))] = len(rowsOf(path)[0])
	}
	return tables
}

// materialize measures the nightly job: a first run, one with nothing changed, and one after a hundredth
// of the rows changed.
func materialize(folders []string) {
	rules, data := lubmRules(folders[0]), universities(folders[0], *copies)
	onEachEngine(func(db *database) {
		db.load(data)
		times, megabytes, rows := timings{}, 0.0, 0
		for i := range *runs {
			first := db.firstRun(rules...)
			floor, n := db.floor()
			times.add(firstRun, first.seconds)
			times.add("floor", floor)
			db.settle()
			times.add("run with nothing changed", db.run(append([]string{"materialize"}, rules...)...).seconds)
			for table := range sources(folders[0]) {
				hundredth := db.either("abs(hashtext(CAST(t AS text))) % 100", "rowid % 100")
				db.exec(fmt.Sprintf("UPDATE %s AS t SET c1 = c1 || '-changed' WHERE %s = %d", table, hundredth, i))
			}
			db.settle()
			later := db.run(append([]string{"materialize"}, rules...)...)
			times.add("run after 1% changed", later.seconds)
			megabytes = max(megabytes, first.megabytes, later.megabytes)
			if i == 0 {
				rows = n
			}
		}
		fmt.Printf("  %d result rows; our process took at most %.0f MB\n", rows, megabytes)
		times.print("floor", "")
		times.print(firstRun, "floor")
		times.print("run with nothing changed", firstRun)
		times.print("run after 1% changed", firstRun)
		if *copies <= 20 && isInstalled("gringo") {
			program := rewritingOf(rules...).addTables(data).save()
			printBaseline(times, "gringo", firstRun, "gringo", "--text", program)
		}
	})
}

// owl materialises LUBM from its ontology and R2RML mapping, beside its rules.
func owl(folders []string) {
	ontology := lubmOntology(folders[1])
	onEachEngine(func(db *database) {
		db.load(universities(folders[0], *copies))
		times := timings{}
		for range *runs {
			times.add("rules", db.firstRun(lubmRules(folders[0])...).seconds)
			times.add("OWL and R2RML", db.firstRun(ontology...).seconds)
		}
		times.print("OWL and R2RML", "rules")
	})
}

func (db *database) loadIndexed(lubm string) {
	db.load(universities(lubm, *copies))
	for table, columns := range sources(lubm) {
		for i := range columns {
			db.exec(fmt.Sprintf("CREATE INDEX ON %s (c%d)", table, i+1))
		}
	}
}
