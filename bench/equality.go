package main

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"path/filepath"
	"strings"
)

var sourceRows = flag.Int("rows", 1_000_000, "how many source rows to generate for doctors and names")

// doctors runs ChaseBench's Doctors on generated rows, with its keys and without them.
func doctors(folders []string) {
	tgds, keys := filepath.Join(folders[0], "doctors.st-tgds.txt"), filepath.Join(folders[0], "doctors.t-egds.txt")
	data := doctorsData(*sourceRows)
	onEachEngine(func(db *database) {
		db.load(data)
		compare := func(name string, run func(rules ...string) outcome) {
			times, rows := timings{}, 0
			for range *runs {
				times.add("without keys", run(tgds).seconds)
				withKeys := run(tgds, keys)
				times.add(name, withKeys.seconds)
				rows = withKeys.lines()
			}
			times.print(name, "without keys")
			fmt.Printf("    %d lines\n", rows)
		}
		compare("materialize", db.firstRun)
		for _, path := range glob(folders[0], "queries", "*") {
			compare(filepath.Base(path), func(rules ...string) outcome {
				return db.run(append([]string{"query", "--query-file", path, "--format", "csv"}, rules...)...)
			})
		}
	})
}

// doctorsData writes rows that agree with the keys, in the proportions of ChaseBench's own. Half of the
// doctors are known only from prescriptions, so that only a key tells their hospital.
func doctorsData(rows int) (folder string) {
	random := rand.New(rand.NewPCG(1, 1))
	doctors := rows / 12
	doctor := func(i int) string { return fmt.Sprintf("D%d,S%d", i, i) }
	hospital := func(i int) string { return fmt.Sprint("HH", 10000+i%90000) }
	var physicians, hospitals, treatments, prescriptions strings.Builder
	for i := range doctors {
		if i%2 == 0 {
			fmt.Fprintf(&physicians, "%d,%s,0.5\n", i, doctor(i))
		}
		fmt.Fprintf(&hospitals, "%s,%s,%d,1.0\n", doctor(i), hospital(i), i)
	}
	for id := range rows - doctors - doctors/2 {
		if i := random.IntN(doctors); id%7 < 4 {
			fmt.Fprintf(&treatments, "%d,P%d,%s,%d,0.5\n", id, id, hospital(i/2*2), i/2*2)
		} else {
			fmt.Fprintf(&prescriptions, "%d,P%d,%d,%s,0.7\n", id, id, i, doctor(i))
		}
	}
	write("doctors/physician.csv", physicians.String())
	write("doctors/hospital.csv", hospitals.String())
	write("doctors/treatment.csv", treatments.String())
	return filepath.Dir(write("doctors/medprescription.csv", prescriptions.String()))
}

// names measures what OWL's equality costs where no names merge, and where each person has two or a thousand.
func names([]string) {
	const (
		header = "Prefix(:=<e:>) Ontology(SubClassOf(ObjectSomeValuesFrom(:knows :Vip) :Close) SubClassOf(ObjectSomeValuesFrom(:knows :Close) :Near) "
		ask    = "SELECT (COUNT(*) AS ?n) { ?x a <e:Near> }"
	)
	plain := write("plain.ofn", header+"Declaration(ObjectProperty(:mailbox)))")
	merging := write("merging.ofn", header+"InverseFunctionalObjectProperty(:mailbox))")
	for _, namesEach := range []int{1, 2, 1000} {
		people := *sourceRows / 4 / namesEach * 2
		var mailboxes, known, vips strings.Builder
		for name := range people * namesEach {
			fmt.Fprintf(&mailboxes, "n%d,m%d\n", name, name/namesEach)
			fmt.Fprintf(&known, "n%d,n%d\n", name, (name+namesEach)%(people*namesEach))
			if name%(2*namesEach) == 0 {
				fmt.Fprintf(&vips, "n%d\n", name)
			}
		}
		write("names/mailbox.csv", mailboxes.String())
		write("names/knows.csv", known.String())
		data := filepath.Dir(write("names/vip.csv", vips.String()))
		fmt.Printf("%d people with %d names each\n", people, namesEach)
		onEachEngine(func(db *database) {
			db.load(data)
			times := timings{}
			for range *runs {
				times.add("without the key", db.run("query", plain, "--query", ask).seconds)
				answer := db.run("query", merging, "--query", ask, "--format", "csv")
				times.add("merging", answer.seconds)
				if want := fmt.Sprint(people / 2 * namesEach); !strings.Contains(answer.output, want) {
					log.Panicf("want %s, got %s", want, answer.output)
				}
				if namesEach == 1 {
					times.add("checking it", db.run("query", merging, "--query", ask, "--unique-names").seconds)
				}
			}
			times.print("without the key", "")
			times.print("merging", "without the key")
			if namesEach == 1 {
				times.print("merging", "checking it")
			}
		})
	}
}
