package sqltree

import (
	"slices"
	"strings"
)

// Select is one SELECT.
type Select struct {
	Comment  Comment
	Distinct bool
	// Columns is empty for *.
	Columns                []Output
	From                   []Source
	Where, GroupBy, Having []*Expr
}

// Output is a column of a Select. It need not have a name.
type Output struct {
	Value *Expr
	Name  string
}

// Source is a table or a Subquery in FROM.
type Source struct {
	// Join is the keyword before every source but the first.
	Join  string
	Table Node
	Alias string
	On    []*Expr
}

func (o Output) print(p *printer) {
	o.Value.print(p)
	if o.Name != "" && !o.isNamedAlready() {
		p.write(" AS ", Identifier(o.Name))
	}
}

func (o Output) isNamedAlready() bool {
	if len(o.Value.nodes) != 1 || o.Value.parts[0] != "" || o.Value.parts[1] != "" {
		return false
	}
	column, _ := o.Value.nodes[0].(Verbatim)
	return strings.HasSuffix(string(column), "."+Identifier(o.Name))
}

func (s *Select) isWide() bool {
	width := 0
	for _, c := range s.Columns {
		width += c.Value.size
	}
	return width > wide
}

func (s *Select) print(p *printer) {
	if s.Comment != "" && !p.oneLine {
		s.Comment.print(p)
		p.newLine()
	}
	p.write("SELECT ")
	if s.Distinct {
		p.write("DISTINCT ")
	}
	s.printColumns(p)
	for i, source := range s.From {
		p.newLine()
		if i == 0 {
			source.Join = "FROM"
		}
		source.print(p)
	}
	printConditions(p, "WHERE ", s.Where)
	if len(s.GroupBy) > 0 {
		p.newLine()
		p.write("GROUP BY ")
		printList(p, s.GroupBy)
	}
	printConditions(p, "HAVING ", s.Having)
}

func (s *Select) printColumns(p *printer) {
	switch {
	case len(s.Columns) == 0:
		p.write("*")
	case !s.isWide():
		printList(p, s.Columns)
	default:
		printLines(p, s.Columns)
	}
}

// printLines prints a list with each further node on a line of its own.
func printLines[N Node](p *printer, nodes []N) {
	p.indented("  ", func() {
		for i, n := range nodes {
			if i > 0 {
				p.write(",")
				p.newLine()
			}
			n.print(p)
		}
	})
}

func (s Source) print(p *printer) {
	p.write(s.Join, " ")
	s.Table.print(p)
	if s.Alias != "" {
		p.write(" AS ", Identifier(s.Alias))
	}
	if len(s.On) > 0 {
		p.write(" ON ")
		And(s.On...).print(p)
	}
}

// printConditions gives each condition a line, unless they are so many that they must be grouped.
func printConditions(p *printer, keyword string, conditions []*Expr) {
	all := And(conditions...)
	if all == True {
		return
	}
	p.newLine()
	p.write(keyword)
	if all.binds != conjunction || p.oneLine {
		all.print(p)
		return
	}
	p.indented("  ", func() {
		for i, operand := range all.nodes {
			if i > 0 {
				p.newLine()
				p.write("AND ")
			}
			newExpr(template{[]string{"", ""}, []Node{operand}}, primary, negation).print(p)
		}
	})
}

// Subquery is a query in parentheses.
type Subquery struct{ Query Node }

// print keeps a narrow query of at most one table on its line.
func (s Subquery) print(p *printer) {
	if !isShort(s.Query) {
		p.block(s.Query)
		return
	}
	oneLine := p.oneLine
	p.oneLine = true
	p.write("(")
	s.Query.print(p)
	p.write(")")
	p.oneLine = oneLine
}

func isShort(query Node) bool {
	switch query := query.(type) {
	case *Select:
		isNested := func(s Source) bool {
			_, isSubquery := s.Table.(Subquery)
			return isSubquery
		}
		isPlain := len(query.From) <= 1 && !slices.ContainsFunc(query.From, isNested)
		return isPlain && query.Comment == "" && !query.isWide() && And(query.Where...).size <= wide
	case Ordered:
		return isShort(query.Query)
	case Values:
		return len(query) == 1
	}
	return false
}

// Exists tests whether a query has a row.
func Exists(query Node) *Expr { return Form("EXISTS {0}", Subquery{query}) }

// Compound is queries with an operator such as UNION between them.
type Compound struct {
	Operator string
	Terms    []Node
}

func (c Compound) print(p *printer) {
	for i, term := range c.Terms {
		if i > 0 {
			p.newLine()
			p.write(c.Operator)
			p.newLine()
		}
		term.print(p)
	}
}

// Values is a list of rows, at least one.
type Values [][]*Expr

func (v Values) print(p *printer) {
	p.write("VALUES")
	if len(v) == 1 {
		p.write(" (")
		printList(p, v[0])
		p.write(")")
		return
	}
	p.indented("  ", func() {
		for i, row := range v {
			if i > 0 {
				p.write(",")
			}
			p.newLine()
			p.write("(")
			printList(p, row)
			p.write(")")
		}
	})
}

// Ordered is a query with ORDER BY, LIMIT or OFFSET. Those that are nil are left out.
type Ordered struct {
	Query         Node
	By            []SortKey
	Limit, Offset *Expr
}

func (o Ordered) print(p *printer) {
	o.Query.print(p)
	if len(o.By) > 0 {
		p.newLine()
		p.write("ORDER BY ")
		printList(p, o.By)
	}
	if o.Limit != nil {
		p.newLine()
		p.write("LIMIT ")
		o.Limit.print(p)
	}
	if o.Offset != nil {
		if o.Limit == nil {
			p.newLine()
		} else {
			p.write(" ")
		}
		p.write("OFFSET ")
		o.Offset.print(p)
	}
}

// With is a query under common table expressions.
type With struct {
	Recursive   bool
	Definitions []Definition
	Query       Node
}

// Definition is a common table expression. It need not name its columns.
type Definition struct {
	Name         string
	Columns      []string
	Materialized bool
	Query        Node
}

func (w With) print(p *printer) {
	p.write("WITH ")
	if w.Recursive {
		p.write("RECURSIVE ")
	}
	for i, d := range w.Definitions {
		if i > 0 {
			p.write(",")
			p.newLine()
		}
		d.print(p)
	}
	p.newLine()
	w.Query.print(p)
}

func (d Definition) print(p *printer) {
	p.write(Identifier(d.Name))
	if len(d.Columns) > 0 {
		p.write(" (")
		Names(d.Columns).print(p)
		p.write(")")
	}
	p.write(" AS ")
	if d.Materialized {
		p.write("MATERIALIZED ")
	}
	Subquery{d.Query}.print(p)
}
