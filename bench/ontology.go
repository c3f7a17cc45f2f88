package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

const obo = "http://purl.obolibrary.org/obo/"

// annotations writes 200,000 annotations of 20,000 genes with random terms of the Gene Ontology, and
// 2,000 links of each kind between genes. It returns their folder, and the arguments that read them.
func annotations(large string) (folder string, args []string) {
	const genes, perGene, links = 20_000, 10, 2000
	rules := filepath.Join(large, "go.dlgp")
	terms := lists.SortedDistinct(regexp.MustCompile(`GO_\d+`).FindAllString(read(rules), -1))
	random := rand.New(rand.NewPCG(1, 1))
	var rows strings.Builder
	for i := range genes * perGene {
		fmt.Fprintf(&rows, "gene%d,%s\n", i/perGene, terms[random.IntN(len(terms))])
	}
	folder = filepath.Dir(write("go/annotation.csv", rows.String()))
	for _, table := range []string{"part_of", "regulates"} { // they bind by name
		rows.Reset()
		for range links {
			fmt.Fprintf(&rows, "gene%d,gene%d\n", random.IntN(genes), random.IntN(genes))
		}
		write("go/"+table+".csv", rows.String())
	}
	return folder, []string{rules, "--map", write("go.sql", "-- predicate: <"+obo+"{c2}>\nSELECT c1, c2 FROM annotation;\n")}
}

// geneOntology materialises the Gene Ontology over an annotation table.
func geneOntology(folders []string) {
	data, args := annotations(folders[0])
	onEachEngine(func(db *database) {
		db.load(data)
		times, rows := timings{}, 0
		for range *runs {
			if db.results() != nil { // so that each run saturates, as a first one does
				db.exec("DELETE FROM " + db.either("rewrite_sql.programs", "rewrite_sql_programs"))
			}
			times.add(firstRun, db.firstRun(args...).seconds)
			floor, n := db.floor()
			times.add("floor", floor)
			rows = n
		}
		fmt.Printf("  %d result rows\n", rows)
		times.print("floor", "")
		times.print(firstRun, "floor")
		if !isInstalled("gringo") {
			return
		}
		program := rewritingOf(args[0])
		for _, row := range rowsOf(filepath.Join(data, "annotation.csv")) {
			program.addFact(obo+row[1], row[0])
		}
		for name := range program.names {
			if table := name[strings.LastIndexAny(name, "/#")+1:]; table == "part_of" || table == "regulates" {
				for _, row := range rowsOf(filepath.Join(data, table+".csv")) {
					program.addFact(name, row...)
				}
			}
		}
		printBaseline(times, "gringo", firstRun, "gringo", "--text", program.save())
	})
}
