package main

import (
	"encoding/json"
	"fmt"
	"log"
	"slices"
	"strings"
)

// upkeep is a job whose results are kept up, with the times of its runs.
type upkeep struct {
	*database
	// rules are the arguments of a plain run, and flags what makes it incremental.
	rules, flags []string
	times        timings
	// recomputed marks the runs that started again.
	recomputed map[string]bool
}

const firstIncrementalRun = "first incremental run"

// inEachMode calls measure once a plain first run and an incremental one have been timed.
func (db *database) inEachMode(rules []string, measure func(*upkeep)) {
	for mode := range strings.SplitSeq(*modes, ",") {
		fmt.Println(" ", mode)
		u := &upkeep{database: db, rules: rules, flags: []string{"--incremental"}, times: timings{}, recomputed: map[string]bool{}}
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

// rename returns a change that gives one row in n of each table another subject.
func (u *upkeep) rename(tables []string, n int) func() {
	return func() {
		for _, table := range tables {
			u.exec(fmt.Sprintf("UPDATE %s AS t SET c1 = c1 || '-changed' WHERE %s", table, u.oneIn(n)))
		}
	}
}
