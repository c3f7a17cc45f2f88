package main

import (
	"fmt"
	"log"
)

// payments are a million, of 90,000 among 100,000 customers, in no order.
var payments = []string{
	"CREATE TABLE customer (id integer PRIMARY KEY, name text NOT NULL)",
	"CREATE TABLE payment (id integer PRIMARY KEY, customer_id integer NOT NULL, items integer NOT NULL," +
		" amount numeric(8,2) NOT NULL, weight double precision NOT NULL)",
	"CREATE TABLE refund (payment_id integer PRIMARY KEY)",
	"INSERT INTO customer " + upTo(100_000) + " SELECT i, 'customer ' || i FROM n",
	"INSERT INTO payment " + upTo(1_000_000) + " SELECT i, i * 7919 % 90000 + 1, i % 7 + 1, i * 31 % 20011 / 100.0, i % 1009 / 8.0 FROM n",
	"INSERT INTO refund " + upTo(700_000) + " SELECT i + i * 3 / 7 FROM n",
	"ANALYZE",
}

// languageRules each derive result, as their SQL does.
var languageRules = []struct{ name, rule, sql string }{
	{"condition", "result(P, A) :- payment(P, _, _, A, _), A > 150.", "SELECT id, amount FROM payment WHERE amount > 150"},
	{"negation", "result(P) :- payment(P, _, _, _, _), not refund(P).",
		"SELECT id FROM payment AS p WHERE NOT EXISTS (SELECT 1 FROM refund WHERE payment_id = p.id)"},
	{"both", "result(P) :- payment(P, _, _, _, _), refund(P).", "SELECT id FROM payment JOIN refund ON payment_id = id"},
	{"never", "result(N) :- customer(C, N), not payment(_, C, _, _, _).",
		"SELECT name FROM customer AS c LEFT JOIN payment AS p ON p.customer_id = c.id WHERE p.customer_id IS NULL"},
	{"integers", "result(C, #sum(N)) :- payment(_, C, N, _, _).", "SELECT customer_id, sum(items) FROM payment GROUP BY customer_id"},
	{"decimals", "result(C, #sum(A)) :- payment(_, C, _, A, _).", "SELECT customer_id, sum(amount) FROM payment GROUP BY customer_id"},
	{"floats", "result(C, #sum(W)) :- payment(_, C, _, _, W).", "SELECT customer_id, sum(weight) FROM payment GROUP BY customer_id"},
	{"joined", "result(N, #sum(A)) :- payment(_, C, _, A, _), customer(C, N).",
		"SELECT name, sum(amount) FROM payment JOIN customer AS c ON c.id = customer_id GROUP BY name"},
}

// language stores the rows of each of some rules beside SQL by hand: by materialize, and from the rule's view.
func language([]string) {
	onEachEngine(func(db *database) {
		db.exec(payments...)
		for _, l := range languageRules {
			if !isChosen(l.name) {
				continue
			}
			rules, times, rows := write(l.name+".dlgp", l.rule), timings{}, 0
			db.run("views", rules, "--into", "live")
			view := db.either("live.result", "live_result")
			for range *runs {
				times.add(firstRun, db.firstRun(rules).seconds)
				rows = db.count(db.results()[0])
				times.add("by hand", db.stores(l.sql, rows))
				times.add("view", db.stores("SELECT * FROM "+view, rows))
			}
			fmt.Printf(" %s: %d result rows\n", l.name, rows)
			times.print("by hand", "")
			times.print(firstRun, "by hand")
			times.print("view", "by hand")
		}
	})
}

// stores times putting the rows of a query into a new table. They must be so many.
func (db *database) stores(query string, rows int) (seconds float64) {
	db.settle()
	seconds = db.script(write("stored.sql", "CREATE TABLE stored AS "+query))
	if found := db.count("stored"); found != rows {
		log.Panicf("%s has %d rows, but the result %d", query, found, rows)
	}
	db.exec("DROP TABLE stored")
	return seconds
}
