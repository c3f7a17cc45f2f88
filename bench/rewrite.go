package main

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var variable = regexp.MustCompile(`([( ])([A-Z]\w*)\b`)

// widened returns DLGP with each argument made into five.
func widened(rules string) string {
	return variable.ReplaceAllString(rules, "${1}${2}a, ${2}b, ${2}c, ${2}d, ${2}e")
}

func rewritten(path string) outcome {
	return repeated(func() outcome { return process(product, "rewrite", path, "--strict") })
}

// rewrite holds each ontology against the fastest of the published systems.
func rewrite(folders []string) {
	rows := rowsOf(filepath.Join(folders[0], "published.csv"))
	var ours, theirs, wide, worstWide float64
	ourRules, theirRules, closest := 0, 0, math.Inf(1)
	for _, row := range rows[1:] {
		fastest := math.Inf(1)
		for i, column := range rows[0] {
			if ms, err := strconv.ParseFloat(row[i], 64); err == nil && strings.HasSuffix(column, "_ms") {
				fastest = min(fastest, ms/1000)
			}
		}
		path := filepath.Join(folders[0], row[0]+".dlgp")
		narrow, widest := rewritten(path), rewritten(write("wide.dlgp", widened(read(path))))
		ours, theirs, wide = ours+narrow.seconds, theirs+fastest, wide+widest.seconds
		closest, worstWide = min(closest, fastest/narrow.seconds), max(worstWide, widest.seconds/narrow.seconds)
		ourRules, theirRules = ourRules+narrow.lines(), theirRules+must(strconv.Atoi(row[slices.Index(rows[0], "output_rules")]))
	}
	fmt.Printf("%d ontologies in %.2f s: %.0f times as fast as the published %.0f s, and at least %.1f times on each\n", len(rows)-1, ours, theirs/ours, theirs, closest)
	fmt.Printf("%d rules: %.2f times the published %d\n", ourRules, float64(ourRules)/float64(theirRules), theirRules)
	fmt.Printf("with five times the arity: %.2f times as long, and at most %.1f times on any\n", wide/ours, worstWide)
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
