// Package sqlmap reads SQL mappings, and checks any query of the user's that goes into generated SQL.
package sqlmap

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

var heading = lazy.NewRegexp(`(?i)^--+[\s\p{Zs}]*predicate[\s\p{Zs}]*:(.*)$`)

// block is a heading and the text from there to the next one.
type block struct {
	heading    token
	name       string
	start, end int // of the query; start is 0 if there is none
}

// Sniff reports whether the comments that start a text include the heading of a block.
func Sniff(text string) bool {
	for t := range tokens(text) {
		if !t.isBlank() || heading.MatchString(t.text) {
			return t.kind == comment
		}
	}
	return false
}

// Parse reads a mapping made of blocks such as
//
//	-- predicate: worksFor
//	SELECT emp_id, dept_id FROM hr.staff;
//
// Each query is cleaned as by Statement.
func Parse(f *source.File) ([]mapping.Assertion, error) {
	blocks, err := split(f)
	if err != nil {
		return nil, err
	}
	var assertions []mapping.Assertion
	tables := map[string]*mapping.Table{}
	for _, b := range blocks {
		predicate, err := parsePredicate(b.name)
		if err != nil {
			return nil, f.Errorf(b.heading.offset, "%w", err)
		}
		if b.start == 0 {
			return nil, f.Errorf(b.heading.offset, "no query follows this predicate")
		}
		query, fault := clean(f.Text[b.start:b.end])
		if fault != nil {
			return nil, f.Errorf(b.start+fault.offset, "%s", fault.message)
		}
		if tables[query] == nil {
			tables[query] = &mapping.Table{Position: f.Position(b.start), Query: query}
		}
		assertions = append(assertions,
			mapping.Assertion{Position: f.Position(b.heading.offset), Table: tables[query], Predicate: predicate})
	}
	return assertions, nil
}

func split(f *source.File) ([]block, error) {
	const expected = `expected a line "-- predicate: name" before the first query`
	var blocks []block
	for t := range tokens(f.Text) {
		if t.kind == comment {
			if match := heading.FindStringSubmatch(t.text); match != nil {
				blocks = append(blocks, block{heading: t, name: strings.TrimSpace(match[1])})
			}
		}
		if t.isBlank() {
			continue
		}
		if len(blocks) == 0 {
			return nil, f.Errorf(t.offset, expected)
		}
		b := &blocks[len(blocks)-1]
		b.start, b.end = cmp.Or(b.start, t.offset), t.offset+len(t.text)
	}
	if len(blocks) == 0 {
		return nil, f.Errorf(0, `the mapping is empty: expected a line "-- predicate: name" and a query`)
	}
	return blocks, nil
}

var (
	column   = lazy.NewRegexp(`\{\s*("(?:[^"]|"")+"|[^{}"\s](?:[^{}"]*[^{}"\s])?)\s*\}`)
	bareText = lazy.NewRegexp(`^[\pL\pM\pN_.-]*$`)
	iriText  = lazy.NewRegexp("^[^\\s<>\"{}|^`\\\\]*$")
)

// parsePredicate reads a name or an <IRI>, in which {column} stands for a column's value.
func parsePredicate(written string) (mapping.Term, error) {
	name, allowed := written, bareText
	if strings.HasPrefix(name, "<") && strings.HasSuffix(name, ">") {
		name, allowed = name[1:len(name)-1], iriText
	}
	if name == "" {
		return mapping.Term{}, errors.New("the predicate has no name")
	}
	term := mapping.Term{Kind: logic.IRI}
	columns := column.FindAllStringSubmatch(name, -1)
	for i, text := range column.Split(name, -1) {
		if !allowed.MatchString(text) {
			return mapping.Term{}, fmt.Errorf("expected a name, or a full IRI in angle brackets, "+
				"with any column as {column}; found %.100q", written)
		}
		if text != "" {
			term.Parts = append(term.Parts, mapping.Part{Text: text})
		}
		if i < len(columns) {
			id := mapping.Identifier{Name: columns[i][1]}
			if id.Name[0] == '"' {
				id = mapping.Identifier{Name: unquote(id.Name), Delimited: true}
			}
			term.Parts = append(term.Parts, mapping.Part{Column: id})
		}
	}
	// A column on its own holds the whole name or IRI, which must not be percent-encoded.
	term.Template = len(term.Parts) > 1
	return term, nil
}
