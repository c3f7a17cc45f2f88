package main

import (
	_ "embed"
	"fmt"
	"log"
	"strings"
)

//go:embed lubm.sql
var lubmByHand string

// queries asks LUBM's queries of PostgreSQL, with every source column indexed.
func queries(folders []string) {
	*engines = "postgres"
	rules := lubmRules(folders[0])
	onEachEngine(func(db *database) {
		db.loadIndexed(folders[0])
		whole := repeated(func() outcome { return db.firstRun(rules...) }).seconds
		fmt.Printf("  a materialisation takes %.2f s\n  query    rows    ours  of a materialisation  by hand  ours ÷ by hand\n", whole)
		written := strings.Split(lubmByHand, "\n-- query")
		db.exec(written[0])
		db.settle()
		for i, path := range glob(folders[0], "queries", "*") {
			ours := repeated(func() outcome {
				return db.run(append([]string{"query", "--query-file", path, "--format", "csv"}, rules...)...)
			})
			hand := repeated(func() outcome { return process("psql", "-X", "--csv", db.address, "-c", "--"+written[i+1]) })
			if ours.lines() != hand.lines() {
				log.Panicf("query %d: %d lines, but %d by hand", i+1, ours.lines(), hand.lines())
			}
			fmt.Printf("  %5d %7d %4.0f ms %21.3f %5.0f ms %15.2f\n", i+1, ours.lines()-1, 1000*ours.seconds, ours.seconds/whole, 1000*hand.seconds, ours.seconds/hand.seconds)
		}
	})
}
