package proof

import (
	"bufio"
	"fmt"
	"io"

	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// maxIndent is the depth at which a sub-proof is continued further down, back at the margin.
const maxIndent = 12

// WriteText prints the proof as a tree, the goal at the top. A sub-proof that is needed twice is
// printed once, with a number that the other places refer to.
func (p *Proof) WriteText(w io.Writer) error {
	t := textWriter{out: bufio.NewWriter(w), entries: p.outline(), uses: map[int]int{}, numbers: map[int]int{}}
	for _, e := range t.entries {
		t.count(e.grounds)
		for _, c := range e.Cases {
			t.count(c.grounds)
		}
	}
	t.expand(t.entries[0], margin{})
	for next := 0; next < len(t.continued); next++ {
		fmt.Fprintln(t.out)
		t.expand(t.continued[next], margin{})
	}
	return t.out.Flush()
}

type textWriter struct {
	out       *bufio.Writer
	entries   []*entry
	uses      map[int]int // by ID
	numbers   map[int]int // by ID, for the entries that are referred to
	continued []*entry
}

// margin is what starts the first line of a subtree, and what starts the others.
type margin struct {
	first, rest string
	depth       int
}

func (m margin) child(last bool) margin {
	if last {
		return margin{m.rest + "└─ ", m.rest + "   ", m.depth + 1}
	}
	return margin{m.rest + "├─ ", m.rest + "│  ", m.depth + 1}
}

// beside returns what starts a line under the first, and above so many children.
func (m margin) beside(children int) string {
	if children > 0 {
		return m.rest + "│  "
	}
	return m.rest + "   "
}

func (t *textWriter) count(g grounds) {
	for _, id := range g.Premises {
		t.uses[id]++
	}
}

func (t *textWriter) line(start, text string) { fmt.Fprintln(t.out, start+wording.Printable(text)) }

func (t *textWriter) premise(id int, m margin) {
	e := t.entries[id-1]
	if _, isLeaf := e.origin(); !isLeaf {
		_, printed := t.numbers[id]
		if !printed && (t.uses[id] > 1 || m.depth >= maxIndent) {
			t.numbers[id] = len(t.numbers) + 1
		}
		if printed || m.depth >= maxIndent {
			t.line(m.first, fmt.Sprintf("%s%ssee [%d]", e.headline(), wording.Apart, t.numbers[id]))
			if !printed {
				t.continued = append(t.continued, e)
			}
			return
		}
	}
	t.expand(e, m)
}

func (t *textWriter) expand(e *entry, m margin) {
	headline := e.headline()
	if n, numbered := t.numbers[e.ID]; numbered {
		headline = fmt.Sprintf("[%d] %s", n, headline)
	}
	if origin, _ := e.origin(); origin != "" {
		t.line(m.first, headline+wording.Apart+origin)
		return
	}
	t.node(m, headline, e.details(), e.Premises, e.Cases)
}

func (t *textWriter) node(m margin, headline string, details []string, premises []int, cases []shownCase) {
	t.line(m.first, headline)
	children := len(premises) + len(cases)
	for _, detail := range details {
		t.line(m.beside(children), detail)
	}
	for i, id := range premises {
		t.premise(id, m.child(i == children-1))
	}
	for i, c := range cases {
		t.node(m.child(i == len(cases)-1), c.headline(), c.notes(), c.Premises, nil)
	}
}
