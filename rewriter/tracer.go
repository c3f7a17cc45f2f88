package rewriter

import (
	"fmt"
	"io"
	"strconv"
	"strings"
)

// tracer writes the steps of a saturation for a reader of the thesis.
type tracer struct {
	out io.Writer
	notation
	drafter *unifier
	// numbers has those of the clauses, which are called τ1, τ2 and so on.
	numbers map[*clause]int
}

func newTracer(out io.Writer, s *symbols) *tracer {
	return &tracer{out: out, notation: notation{symbols: s, functions: map[skolemFunction]int{}}, numbers: map[*clause]int{}}
}

var headings = map[Algorithm]string{
	Auto:        "Hyperresolution, from the Skolemised rules with their heads named:",
	Simple:      "The simple saturation, from VNF(HNF(Σ)):",
	Guarded:     "The guarded saturation, from VNF(HNF(Σ)):",
	Disjunctive: "The disjunctive guarded saturation, from VNF(Sk(SHNF(Σ))):",
}

func (t *tracer) writeStart(algorithm Algorithm) {
	if t.drafter != nil {
		t.line("")
	}
	t.line(headings[algorithm])
}

func (t *tracer) writeKept(c *clause) { t.writeClause(c, t.name(c), "") }

func (t *tracer) writeDropped(c *clause, reason string) {
	c = t.symbols.store.newClause(*c)
	t.writeClause(c, "", "dropped: "+reason)
}

func (t *tracer) writeSubsumedAtOnce(c, by *clause) {
	t.writeClause(c, "", "dropped: "+t.name(by)+" subsumes it")
}

func (t *tracer) writeSubsumed(c, by *clause) {
	if !c.dead {
		t.row("", t.name(by)+" subsumes "+t.name(c))
	}
}

func (t *tracer) writeWatched(c *clause) {
	t.row("also", t.name(c)+" = "+t.clause(c, "X")+"    (to be cut further)")
}

func (t *tracer) writeUnfolded(drafter *unifier, c *clause) {
	t.drafter = drafter
	t.writeKept(c)
}

// writeClause writes an input clause with its place, or a conclusion with its inference. One that is
// not kept has a fate in place of a name.
func (t *tracer) writeClause(c *clause, name, fate string) {
	text := t.clause(c, "X")
	if name != "" {
		text = name + " = " + text
	}
	switch {
	case len(c.premises) > 0:
		t.writeInference(c.premises)
		t.row("gives", text)
	case c.source != nil && c.source.Origins()[0].Position.File != "":
		t.line("  " + text + "    (" + c.source.Origins()[0].Position.String() + ")")
	default:
		t.line("  " + text)
	}
	if fate != "" {
		t.row("", fate)
	}
}

// writeInference follows the thesis: the premises that give atoms come first, with the variables X.
// The one that takes them is renamed apart, to Z, unless it is about the same bag.
func (t *tracer) writeInference(premises []*clause) {
	t.line("")
	t.line(inferenceNames[t.drafter.by])
	word := "from"
	for _, giver := range premises[1:] {
		t.row(word, t.name(giver)+" = "+t.clause(giver, "X"))
		word = "and"
	}
	letter := "Z"
	if t.drafter.shift == 0 {
		letter = "X"
	}
	t.row(word, t.name(premises[0])+" = "+t.clause(premises[0], letter))
	t.row("with", "θ = {"+strings.Join(t.unifier(t.drafter, premises), ", ")+"}")
}

func (t *tracer) name(c *clause) string {
	if t.numbers[c] == 0 {
		t.numbers[c] = len(t.numbers) + 1
	}
	return "τ" + strconv.Itoa(t.numbers[c])
}

func (t *tracer) row(word, text string) { t.line(fmt.Sprintf("  %-5s %s", word, text)) }

func (t *tracer) line(text string) {
	text = strings.TrimSpace("% " + strings.NewReplacer("\n", " ", "\r", " ").Replace(text))
	_, _ = io.WriteString(t.out, text+"\n")
}
