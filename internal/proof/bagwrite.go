package proof

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// WriteText prints the tree with the root at the top, and each bag's facts in the order of the chase.
func (b *Bags) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w)
	continued := []*bag{b.all[0]}
	var write func(*bag, margin)
	write = func(own *bag, m margin) {
		if m.depth >= maxIndent {
			fmt.Fprintf(out, "%sbag %d%ssee below\n", m.first, own.ID, wording.Apart)
			continued = append(continued, own)
			return
		}
		fmt.Fprintln(out, m.first+wording.Printable(own.headline()))
		for _, f := range own.Facts {
			fmt.Fprintln(out, m.beside(len(own.children))+wording.Printable(f.String()))
		}
		for i, child := range own.children {
			write(child, m.child(i == len(own.children)-1))
		}
	}
	for next := 0; next < len(continued); next++ {
		if next > 0 {
			fmt.Fprintln(out)
		}
		write(continued[next], margin{})
	}
	return out.Flush()
}

// WriteJSON prints a flat list of bags, which name their parents by id. The first is the root.
func (b *Bags) WriteJSON(w io.Writer) error {
	return writeJSON(w, struct {
		Bags []*bag `json:"bags"`
	}{b.all})
}

// WriteDot prints the tree for Graphviz.
func (b *Bags) WriteDot(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "digraph bags {\n  node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];\n")
	for _, own := range b.all {
		lines := append([]string{own.headline()}, lists.Map(own.Facts, bagFact.String)...)
		fmt.Fprintf(out, "  bag%d [label=%s];\n", own.ID, dotLabel(lines))
		if own.Parent != nil {
			fmt.Fprintf(out, "  bag%d -> bag%d;\n", *own.Parent, own.ID)
		}
	}
	fmt.Fprint(out, "}\n")
	return out.Flush()
}

func (b *bag) headline() string {
	if b.Parent == nil {
		return "bag 0: the database's values"
	}
	text := fmt.Sprintf("bag %d: invents %s", b.ID, strings.Join(b.Invents, ", "))
	if b.Inherits != nil {
		text += " for " + strings.Join(b.Inherits, ", ")
	}
	return text
}

func (f bagFact) String() string {
	var notes []string
	if f.Source != "" {
		notes = append(notes, f.Source)
	}
	if f.From != nil {
		notes = append(notes, fmt.Sprint("from bag ", *f.From))
	}
	if cases := f.caseNote(); cases != "" {
		notes = append(notes, cases)
	}
	text := f.Fact
	if f.Step > 0 {
		text = fmt.Sprintf("%d. %s", f.Step, text)
	}
	if notes != nil {
		text += wording.Apart + strings.Join(notes, ", ")
	}
	return text
}

// caseNote says which cases a fact rests on, as in "assumed in case 3 within case 2".
func (f bagFact) caseNote() string {
	var cases []string
	if f.ByCases {
		cases = append(cases, "every case")
	}
	for _, number := range slices.Backward(f.Cases) {
		cases = append(cases, fmt.Sprint("case ", number))
	}
	switch {
	case cases == nil:
		return ""
	case f.Assumed:
		return "assumed in " + strings.Join(cases, " within ")
	}
	return "in " + strings.Join(cases, " within ")
}
