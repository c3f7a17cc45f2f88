package main

import (
	_ "embed"
	"fmt"
	"log"
	"strings"
)

//go:embed sparql.sql
var sparqlByHand string

const lubmPrefixes = "PREFIX ub: <http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#> PREFIX : <http://example.org/lubm/> "

// sparql asks queries with each kind of pattern, of LUBM's ontology and mapping in PostgreSQL.
func sparql(folders []string) {
	*engines = "postgres"
	ontology := lubmOntology(folders[1])
	onEachEngine(func(db *database) {
		db.loadIndexed(folders[0])
		written := strings.Split(sparqlByHand, "\n-- query ")
		db.exec(strings.Split(lubmByHand, "\n-- query")[0], written[0])
		db.settle()
		fmt.Printf("  %-42s %7s %8s %8s  ours ÷ by hand\n", "query", "rows", "ours", "by hand")
		for _, pair := range written[1:] {
			lines := strings.SplitN(pair, "\n", 3)
			text, isStandard := strings.CutPrefix(strings.TrimPrefix(lines[1], "-- "), "--w3c")
			args := append([]string{"query", "--query", lubmPrefixes + text, "--format", "csv", fmt.Sprint("--w3c=", isStandard)}, ontology...)
			ours := repeated(func() outcome { return db.run(args...) })
			hand := repeated(func() outcome { return process("psql", "-X", "--csv", db.address, "-c", lines[2]) })
			if ours.lines() != hand.lines() {
				log.Panicf("%s: %d lines, but %d by hand", lines[0], ours.lines(), hand.lines())
			}
			fmt.Printf("  %-42s %7d %5.0f ms %5.0f ms %15.2f\n", lines[0], ours.lines()-1, 1000*ours.seconds, 1000*hand.seconds, ours.seconds/hand.seconds)
		}
	})
}
