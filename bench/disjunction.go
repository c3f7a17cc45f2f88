package main

import (
	"fmt"
	"slices"
	"strings"
)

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
		times := timings{}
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
			printBaseline(times, "clingo", "with disjunction", "clingo", "--enum-mode=cautious", "--quiet=1", "0", program)
		}
	})
}
