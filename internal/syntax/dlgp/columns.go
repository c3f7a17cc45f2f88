package dlgp

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/ruletext"
	"github.com/rewritesql/rewrite-sql/logic"
)

// namedAtom reads the arguments in braces that come next:
//
//	"{" [ column ":" term { "," column ":" term } ] "}"
func (p *parser) namedAtom(name string) logic.Atom {
	start := p.Offset
	p.Offset++
	var columns []string
	var args []logic.Term
	for more := p.Peek() != '}'; more && p.Err == nil; more = p.Accept(",") {
		at := p.Skip()
		column := p.column()
		switch {
		case len(args) == limits.Arity:
			p.Failf(start, "%w", ruletext.ErrArity)
		case slices.Contains(columns, column):
			p.Failf(at, "the column %.70s is named twice", column)
		case !p.Accept(":"):
			p.Expected(`':' after the column's name, as in {id: X} or {"Order Date": D}`)
		}
		columns = append(columns, column)
		args = append(args, p.argument(len(args)))
	}
	p.closeArguments("}")
	return logic.Atom{Predicate: predicate(name, 0).WithColumns(columns...), Args: args}
}

// column reads the name of one: a word in any case, or a string.
func (p *parser) column() string {
	start := p.Offset
	name := p.Word()
	if c := p.Peek(); name == "" && (c == '"' || c == '\'') {
		name = ruletext.Borrow(&p.Scanner, (*rdfscan.Scanner).Quoted)
	}
	if name == "" || strings.ContainsRune(name, 0) {
		p.Failf(start, "expected the name of a column, as in {id: X}")
	}
	return name
}

// predicateName is term for the start of a literal, where a name may have a schema: hr.employee{id: X}.
func (p *parser) predicateName() (t logic.Term, isName bool) {
	start := p.Skip()
	if p.Word() != "" && strings.HasPrefix(p.File.Text[p.Offset:], ".") && !ruletext.StartsNumber(p.File.Text[start:]) {
		p.Offset++
		hasTable := p.Word() != ""
		name := p.File.Text[start:p.Offset]
		if c := p.Peek(); hasTable && (c == '(' || c == '{') {
			return logic.Name(p.resolve(name)), true
		}
	}
	p.Offset = start
	return p.term("an atom")
}

// atColumnName reports whether the word that ends here is followed by a colon as a column's name is, and is no prefix.
func (p *parser) atColumnName(word string) bool {
	if word == "" || !strings.HasPrefix(p.File.Text[p.Offset:], ": ") {
		return false
	}
	_, isPrefix := p.RDF.Prefixes[word]
	return !isPrefix
}
