package main

import (
	"flag"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var every = flag.Int("every", 1, "makes rewrite take only the first of every so many ontologies")

var variable = regexp.MustCompile(`([( ])([A-Z]\w*)\b`)

// widened returns DLGP with each argument made into five.
func widened(rules string) string {
	return variable.ReplaceAllString(rules, "${1}${2}a, ${2}b, ${2}c, ${2}d, ${2}e")
}

func rewritten(path string) outcome {
	return repeated(func() outcome { return process(product, "rewrite", path, "--strict") })
}

// rewrite times the rewriting of each ontology, as it is and with wider atoms, and GSat's if there is a command for that.
func rewrite(folders []string) {
	rows := rowsOf(filepath.Join(folders[0], "published.csv"))
	outputRules := slices.Index(rows[0], "output_rules")
	var ours, wide, theirs []float64
	ourRules, theirRules := 0, 0
	for group := range slices.Chunk(rows[1:], *every) {
		row := group[0]
		path := filepath.Join(folders[0], row[0]+".dlgp")
		own := rewritten(path)
		ours = append(ours, own.seconds)
		wide = append(wide, rewritten(write("wide.dlgp", widened(read(path)))).seconds)
		ourRules += own.lines()
		theirRules += must(strconv.Atoi(row[outputRules]))
		if *gsat != "" {
			algorithm, seconds := fastestOfGSat(path)
			theirs = append(theirs, seconds)
			fmt.Printf("  %s: %4.0f ms, beside %6.0f ms for %s\n", row[0], 1000*own.seconds, 1000*seconds, algorithm)
		}
	}
	fmt.Printf("%d ontologies in %.2f s, and %.0f ms for the median\n", len(ours), sum(ours), 1000*median(ours))
	fmt.Printf("%d rules: %.2f times the published %d\n", ourRules, float64(ourRules)/float64(theirRules), theirRules)
	fmt.Printf("with five times the arity: %.2f times as long, and at most %.1f times on any\n", sum(wide)/sum(ours), slices.Max(ratios(wide, ours)))
	if *gsat != "" {
		each := ratios(theirs, ours)
		fmt.Printf("%.0f times as fast as GSat's %.1f s; on one ontology, %.1f times at least, %.0f for the median and %.0f at most\n",
			sum(theirs)/sum(ours), sum(theirs), slices.Min(each), median(each), slices.Max(each))
	}
}

// large rewrites the Gene Ontology and ChEBI, and ten renamed copies of each.
func large(folders []string) {
	for _, name := range []string{"go", "chebi"} {
		path := filepath.Join(folders[0], name+".dlgp")
		var tenfold strings.Builder
		for i := range 10 {
			tenfold.WriteString(strings.ReplaceAll(read(path), ">(", fmt.Sprint("_", i, ">(")))
		}
		one, ten := rewritten(path), rewritten(write("tenfold.dlgp", tenfold.String()))
		fmt.Printf("%s: %.2f s, %.0f MB, %d rules; ten copies take %.1f times as long and %.1f times the memory\n",
			name, one.seconds, one.megabytes, one.lines(), ten.seconds/one.seconds, ten.megabytes/one.megabytes)
	}
}
