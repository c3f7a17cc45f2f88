package main

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

var (
	modes  = flag.String("modes", "triggers,compare", "how incremental runs find the changes")
	shares = flag.String("shares", "0.1,1,10,50", "the percentages of LUBM's rows to change")
)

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
		table := tableOf(glob(w.path("data/*.csv"))[0])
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
