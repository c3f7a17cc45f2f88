package xmltree

import (
	"fmt"
	"html"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/limits"
)

// Entities abbreviate namespaces, which makes a real file a few times longer. All expansions
// together may come to expansionFactor times the length of the file, plus expansionAllowance bytes.
const (
	expansionFactor    = 20
	expansionAllowance = 1 << 20
)

var (
	declaration = lazy.NewRegexp(`<!(ENTITY|ATTLIST)\s+(?:[^>"']|"[^"]*"|'[^']*')*>`)
	internal    = lazy.NewRegexp(`^<!ENTITY\s+([^\s%]+)\s+("[^"<]*"|'[^'<]*')\s*>$`)
)

// entities returns the text of each entity that a DOCTYPE declares. It fails if those texts, or
// their uses in the body of the document, would be too long.
func entities(doctype, body string) (map[string]string, error) {
	x := expander{
		written:  map[string]string{},
		expanded: map[string]string{},
		budget:   expansionAllowance + expansionFactor*(len(doctype)+len(body)),
	}
	var names []string
	for _, d := range declaration.FindAllString(doctype, -1) {
		m := internal.FindStringSubmatch(d)
		if m == nil {
			return nil, fmt.Errorf("%.60q is refused: a DOCTYPE may only declare entities of plain text, and no external ones", d)
		}
		if _, repeated := x.written[m[1]]; !repeated {
			x.written[m[1]] = m[2][1 : len(m[2])-1]
			names = append(names, m[1])
		}
	}
	for _, name := range names {
		if _, err := x.expand(name, 0); err != nil {
			return nil, err
		}
	}
	for piece := range strings.SplitSeq(body, "&") {
		name, _, _ := strings.Cut(piece, ";")
		if err := x.spend(len(x.expanded[name])); err != nil {
			return nil, err
		}
	}
	return x.expanded, nil
}

type expander struct {
	written, expanded map[string]string
	budget            int
}

func (x *expander) spend(bytes int) error {
	x.budget -= bytes
	if x.budget < 0 {
		return fmt.Errorf("XML entities expand past the limit of %d times the size of the file", expansionFactor)
	}
	return nil
}

func (x *expander) expand(name string, depth int) (string, error) {
	if text, done := x.expanded[name]; done {
		return text, nil
	}
	rest, declared := x.written[name]
	if !declared {
		return character(name)
	}
	if depth > limits.Nesting {
		return "", fmt.Errorf("the XML entity %s contains itself, or is nested deeper than the limit of %d levels", name, limits.Nesting)
	}
	var text strings.Builder
	for {
		before, after, found := strings.Cut(rest, "&")
		text.WriteString(before)
		if !found {
			x.expanded[name] = text.String()
			return text.String(), nil
		}
		var inner string
		inner, rest, _ = strings.Cut(after, ";")
		value, err := x.expand(inner, depth+1)
		if err != nil {
			return "", err
		}
		if err := x.spend(len(value)); err != nil {
			return "", err
		}
		text.WriteString(value)
	}
}

// character returns what a predefined entity or a character reference stands for.
func character(name string) (string, error) {
	reference := "&" + name + ";"
	if text := html.UnescapeString(reference); text != reference {
		return text, nil
	}
	return "", fmt.Errorf("the XML entity %.60q is not declared", name)
}
