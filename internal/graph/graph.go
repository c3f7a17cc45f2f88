// Package graph draws which predicates are derived from which, for Graphviz.
package graph

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Write draws a box for a stored predicate and an oval for another. An arrow leads from each body
// predicate to each of the head: dashed to one that gets invented values, dotted to an alternative.
// One from what is negated or aggregated says so. Conditions are not drawn.
// Predicates that recurse together share a frame. Unless only is nil, it draws just what those need.
func Write(w io.Writer, rules []*logic.Rule, only []logic.Predicate, stored func(logic.Predicate) bool) error {
	// The arrows as a program, of which the passes can tell the strata and what is needed.
	program := &datalog.Program{}
	nodes, predicates := map[logic.Predicate]*datalog.Relation{}, map[*datalog.Relation]logic.Predicate{}
	node := func(p logic.Predicate) datalog.Atom {
		if nodes[p] == nil {
			nodes[p] = &datalog.Relation{Name: fmt.Sprint("n", len(nodes))}
			predicates[nodes[p]] = p
			program.Rules = append(program.Rules, &datalog.Rule{Head: datalog.Atom{Relation: nodes[p]}})
		}
		return datalog.Atom{Relation: nodes[p]}
	}
	styles := map[*datalog.Rule]string{}
	for _, r := range rules {
		heads := slices.Concat(r.Head...)
		if r.Warns() {
			heads = []logic.Atom{{Predicate: logic.Predicate{Name: "⚠"}}}
		} else if len(r.Head) == 0 {
			heads = []logic.Atom{{Predicate: logic.Predicate{Name: "⊥"}}}
		}
		for _, head := range heads {
			for _, a := range r.Body {
				if a.Predicate.Condition != nil {
					continue
				}
				arrow := &datalog.Rule{Body: []datalog.Atom{node(a.Predicate)}, Head: node(head.Predicate)}
				program.Rules = append(program.Rules, arrow)
				styles[arrow] = style(r, head) + label(r, a)
			}
		}
	}
	if only != nil {
		for _, p := range only {
			program.Outputs = append(program.Outputs, datalog.Output{Relation: node(p).Relation})
		}
		program = datalog.Prune(program)
	}

	names := wording.NamesOf(slices.Collect(maps.Keys(nodes)))
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "strict digraph rules {\n  rankdir=BT;")
	for i, s := range program.Strata() {
		if s.IsRecursive() {
			fmt.Fprintf(out, "  subgraph cluster_%d { label=recursive; color=firebrick; fontcolor=firebrick;\n", i)
		}
		for _, r := range s.Relations {
			shape := "ellipse"
			if stored(predicates[r]) {
				shape = "box"
			}
			fmt.Fprintf(out, "  %s [label=\"%s\", shape=%s];\n", r.Name, escapes.Replace(names.Of(predicates[r])), shape)
		}
		if s.IsRecursive() {
			fmt.Fprintln(out, "  }")
		}
	}
	for _, arrow := range program.Rules {
		if len(arrow.Body) > 0 {
			fmt.Fprintf(out, "  %s -> %s%s;\n", arrow.Body[0].Relation.Name, arrow.Head.Relation.Name, styles[arrow])
		}
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;")

// label returns the attributes of an arrow from an atom that its rule needs in full.
func label(r *logic.Rule, a logic.Atom) string {
	var words []string
	if a.Not {
		words = append(words, "not")
	}
	for _, aggregate := range r.Aggregates {
		words = append(words, "#"+string(aggregate.Function))
	}
	if words == nil {
		return ""
	}
	return fmt.Sprintf(" [label=%q, color=blue, fontcolor=blue]", strings.Join(words, " "))
}

func style(r *logic.Rule, head logic.Atom) string {
	if atoms.Invents(head, r) {
		return " [style=dashed]"
	}
	if len(r.Head) > 1 {
		return " [style=dotted]"
	}
	return ""
}
