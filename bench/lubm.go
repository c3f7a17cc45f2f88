package main

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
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
	for _, path := range must(filepath.Glob(filepath.Join(lubm, "data", "*.csv"))) {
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

func lubmRules(lubm string) []string { return must(filepath.Glob(filepath.Join(lubm, "*tgds.txt"))) }

// sources returns the name of each table of LUBM, with its number of columns.
func sources(lubm string) map[string]int {
	tables := map[string]int{}
	for _, path := range must(filepath.Glob(filepath.Join(lubm, "data", "*.csv"))) {
		tables[strings.ToLower(strings.TrimSuffix(filepath.Base(path), ".csv"))] = len(rowsOf(path)[0])
	}
	return tables
}

// materialize measures the nightly job: a first run, one with nothing changed, and one after a hundredth
// of the rows changed.
func materialize(folders []string) {
	rules, data := lubmRules(folders[0]), universities(folders[0], *copies)
	onEachEngine(func(db *database) {
		db.load(data)
		times, megabytes, rows := ratios{}, 0.0, 0
		for i := range *runs {
			first := db.firstRun(rules...)
			floor, n := db.floor()
			times.add("first run", first.seconds)
			times.add("floor", floor)
			db.settle()
			times.add("run with nothing changed", db.run(append([]string{"materialize"}, rules...)...).seconds)
			for table := range sources(folders[0]) {
				hundredth := map[string]string{"postgres": "abs(hashtext(CAST(t AS text))) % 100", "sqlite": "rowid % 100"}[db.engine]
				db.exec(fmt.Sprintf("UPDATE %s AS t SET c1 = c1 || '-changed' WHERE %s = %d", table, hundredth, i))
			}
			db.settle()
			later := db.run(append([]string{"materialize"}, rules...)...)
			times.add("run after 1% changed", later.seconds)
			if megabytes = max(megabytes, first.megabytes, later.megabytes); i == 0 {
				rows = n
			}
		}
		fmt.Printf("  %d result rows; our process took at most %.0f MB\n", rows, megabytes)
		times.print("floor", "")
		times.print("first run", "floor")
		times.print("run with nothing changed", "first run")
		times.print("run after 1% changed", "first run")
		if *copies <= 20 && isInstalled("gringo") {
			program := rewritingOf(rules...).addTables(data).save()
			beside(times, "gringo", "first run", "gringo", "--text", program)
		}
	})
}

// chain follows a path for 10,000 rounds and for 20,000, beside ten times as many other edges.
func chain([]string) {
	rules := write("chain.dlgp", "reached(X) :- origin(X).\nreached(Y) :- reached(X), edge(X, Y).\n")
	onEachEngine(func(db *database) {
		times := ratios{}
		for _, size := range []struct{ rounds, others int }{{10_000, 0}, {20_000, 0}, {10_000, 100_000}} {
			db.exec("DROP TABLE IF EXISTS origin", "DROP TABLE IF EXISTS edge", "CREATE TABLE origin AS SELECT 0 AS node",
				fmt.Sprintf(`CREATE TABLE edge AS WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
					SELECT i AS a, i + 1 AS b FROM n WHERE i <> %d`, size.rounds+size.others, size.rounds))
			name := fmt.Sprintf("%d rounds, %d edges", size.rounds, size.rounds+size.others)
			times.add(name, repeated(func() outcome { return db.firstRun(rules) }).seconds)
			times.print(name, "10000 rounds, 10000 edges")
		}
	})
}

// covering leaves every student undecided between two kinds, of which either makes them enrolled.
const covering = `<FullTime>(X) | <PartTime>(X) :- <Student>(X).
! :- <FullTime>(X), <PartTime>(X).
<Enrolled>(X) :- <FullTime>(X).
<Enrolled>(X) :- <PartTime>(X).
! :- <PartTime>(X), <ResearchAssistant>(X).
<Tenured>(X) | <Untenured>(X) :- <Professor>(X).
! :- <Tenured>(X), <Untenured>(X).
`

// disjunction adds covering and disjointness rules to LUBM.
func disjunction(folders []string) {
	horn := lubmRules(folders[0])
	rules := append(slices.Clip(horn), write("covering.dlgp", covering))
	onEachEngine(func(db *database) {
		times := ratios{}
		withDatabase(db.engine, func(half *database) {
			half.load(universities(folders[0], *copies/2))
			times.add("half the data", repeated(func() outcome { return half.firstRun(rules...) }).seconds)
		})
		db.load(universities(folders[0], *copies))
		for range *runs {
			times.add("without disjunction", db.firstRun(horn...).seconds)
			times.add("with disjunction", db.firstRun(rules...).seconds)
		}
		enrolled := db.results()[slices.IndexFunc(db.results(), func(table string) bool { return strings.HasSuffix(table, "enrolled") })]
		fmt.Printf("  %s individuals are enrolled only by cases\n", db.column("SELECT count(*) FROM " + enrolled)[0])
		times.print("with disjunction", "without disjunction")
		times.print("with disjunction", "half the data")
		if isInstalled("clingo") {
			program := rewritingOf(rules...).addTables(universities(folders[0], *copies)).save()
			beside(times, "clingo", "with disjunction", "clingo", "--enum-mode=cautious", "--quiet=1", "0", program)
		}
	})
}

// owl materialises LUBM from its ontology and R2RML mapping, beside its rules.
func owl(folders []string) {
	ontology := []string{must(filepath.Glob(filepath.Join(folders[1], "*.owl")))[0], "--map", must(filepath.Glob(filepath.Join(folders[1], "*.ttl")))[0]}
	onEachEngine(func(db *database) {
		db.load(universities(folders[0], *copies))
		times := ratios{}
		for range *runs {
			times.add("rules", db.firstRun(lubmRules(folders[0])...).seconds)
			times.add("OWL and R2RML", db.firstRun(ontology...).seconds)
		}
		times.print("OWL and R2RML", "rules")
	})
}
