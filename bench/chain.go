package main

import "fmt"

// chain follows a path for 10,000 rounds and for 20,000, beside ten times as many other edges.
func chain([]string) {
	rules := write("chain.dlgp", "reached(X) :- origin(X).\nreached(Y) :- reached(X), edge(X, Y).\n")
	onEachEngine(func(db *database) {
		times := timings{}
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
