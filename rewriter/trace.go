package rewriter

import (
	"io"

	"github.com/rewritesql/rewrite-sql/internal/private"
)

// Trace has Saturate write each of its steps to w, as DLGP comments. A failure to write is for w to
// report. It is not for use outside this module.
func (p *Problem) Trace(w io.Writer, _ private.Token) {
	p.saturated = nil // that of Prepare left no trace
	p.symbols.trace = newTracer(w, p.symbols)
}

// inference is a rule of a calculus.
type inference uint8

const (
	byComposition inference = iota
	byOriginal
	byEvolve
	byDEvolve
	byFactoring
	byHyperresolution
	byCutInside
	byCutOutside
	byNeed
	byNewCut
	byUnfolding
)

var inferenceNames = [...]string{
	byComposition:     "COMPOSITION",
	byOriginal:        "ORIGINAL",
	byEvolve:          "EVOLVE",
	byDEvolve:         "D-EVOLVE",
	byFactoring:       "FACTOR",
	byHyperresolution: "HYPERRESOLVE",
	byCutInside:       "CUT-INSIDE",
	byCutOutside:      "CUT-OUTSIDE",
	byNeed:            "NEED",
	byNewCut:          "CUT",
	byUnfolding:       "UNFOLD",
}

// The reasons, other than subsumption, for which a clause is not kept.
const (
	asTautology = "a tautology"
	asUseless   = "it can lead to no new fact about older values"
)

// These are what a saturation tells a tracer. With a nil one each is inlined, and costs one comparison.

// start begins the run of an algorithm.
func (t *tracer) start(algorithm Algorithm) {
	if t != nil {
		t.writeStart(algorithm)
	}
}

// follow names the unifier that drafts the run's conclusions.
func (t *tracer) follow(drafter *unifier) {
	if t != nil {
		t.drafter = drafter
	}
}

// kept takes an input clause or the latest conclusion, as dropped and subsumedAtOnce do.
func (t *tracer) kept(c *clause) {
	if t != nil {
		t.writeKept(c)
	}
}

func (t *tracer) dropped(c *clause, reason string) {
	if t != nil {
		t.writeDropped(c, reason)
	}
}

func (t *tracer) subsumedAtOnce(c, by *clause) {
	if t != nil {
		t.writeSubsumedAtOnce(c, by)
	}
}

// subsumed takes a clause that was kept, and the later one that takes its place.
func (t *tracer) subsumed(c, by *clause) {
	if t != nil {
		t.writeSubsumed(c, by)
	}
}

// watched takes the twin of the latest conclusion, a cut that goes on to meet invented values.
func (t *tracer) watched(c *clause) {
	if t != nil {
		t.writeWatched(c)
	}
}

// unfolded takes a clause in which a helper has given way to its definition.
func (t *tracer) unfolded(drafter *unifier, c *clause) {
	if t != nil {
		t.writeUnfolded(drafter, c)
	}
}
