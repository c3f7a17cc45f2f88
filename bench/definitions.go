package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// booleanDefinitions returns an ontology in which each of n classes is an intersection or an existential
// restriction over recent ones, or their complements. Every complement has a name too.
func booleanDefinitions(n int, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	classes := []string{"P", "Q"}
	operand := func() string {
		class := classes[len(classes)-1-random.IntN(min(len(classes), 7))]
		return fmt.Sprintf([]string{":%s", "ObjectComplementOf(:%s)"}[random.IntN(2)], class)
	}
	var axioms []string
	for i := range n {
		definition := "ObjectSomeValuesFrom(:r " + operand() + ")"
		if random.IntN(2) == 0 {
			definition = "ObjectIntersectionOf(" + operand() + " " + operand() + ")"
		}
		classes = append(classes, fmt.Sprint("C", i))
		axioms = append(axioms, fmt.Sprintf("EquivalentClasses(:C%d %s)", i, definition))
	}
	for _, class := range classes {
		axioms = append(axioms, fmt.Sprintf("EquivalentClasses(:Not%[1]s ObjectComplementOf(:%[1]s))", class))
	}
	return "Prefix(:=<http://example.org/>) Ontology(\n" + strings.Join(axioms, "\n") + "\nClassAssertion(:Q :a))"
}

// definitions finds the facts about one individual, under random ontologies of about 100 Boolean class definitions.
func definitions([]string) {
	var seconds []float64
	for seed := range uint64(20) {
		path := write("definitions.ofn", booleanDefinitions(48, seed))
		seconds = append(seconds, repeated(func() outcome { return process(product, "facts", path, "--strict") }).seconds)
	}
	fmt.Printf("%d ontologies: %.2f s for the median, and %.2f s at most\n", len(seconds), median(seconds), slices.Max(seconds))
}
