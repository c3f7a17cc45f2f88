package proof

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// WriteDot prints the proof for Graphviz, with arrows from premises up to conclusions.
func (p *Proof) WriteDot(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "digraph proof {\n  rankdir=BT;\n  node [shape=box, fontname=Helvetica, fontsize=11];\n")
	node := func(name, style string, lines []string, premises []int) {
		fmt.Fprintf(out, "  %s [label=%s%s];\n", name, dotLabel(lines), style)
		for _, id := range premises {
			fmt.Fprintf(out, "  step%d -> %s;\n", id, name)
		}
	}
	for _, e := range p.outline() {
		lines, style := e.details(), ""
		if origin, isLeaf := e.origin(); isLeaf {
			lines, style = []string{origin}, ", style=filled, fillcolor=gray92"
		}
		if e.Kind == kindAssumption {
			style = ", style=dashed"
		} else if e.Contradiction {
			style = ", color=red3"
		}
		node(fmt.Sprint("step", e.ID), style, append([]string{e.headline()}, lines...), e.Premises)
		for _, c := range e.Cases {
			node(fmt.Sprint("case", c.Number), `, style="rounded,dashed"`, append([]string{c.headline()}, c.notes()...), c.Premises)
			fmt.Fprintf(out, "  case%d -> step%d [style=dashed];\n", c.Number, e.ID)
		}
	}
	fmt.Fprint(out, "}\n")
	return out.Flush()
}

// dotWidth is where the lines of a label wrap.
const dotWidth = 120

var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// dotLabel quotes each line by itself, because Graphviz limits the length of a quoted string.
func dotLabel(lines []string) string {
	var quoted []string
	for _, line := range lines {
		for rest := []rune(wording.Printable(line)); len(rest) > 0; {
			n := min(len(rest), dotWidth)
			quoted, rest = append(quoted, `"`+dotEscapes.Replace(string(rest[:n]))+`\l"`), rest[n:]
		}
	}
	return strings.Join(quoted, " + ")
}
