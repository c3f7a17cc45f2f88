package plan

import (
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// packed returns the branches of a packed result. It first makes the tables that name their tags.
func (p *Planner) packed(r Result) []branch {
	types, apart := typesOf(r.Outputs, len(r.Columns)), areApart(r.Outputs)
	return lists.Map(parts(r.Outputs), func(outputs part) branch {
		from := p.scan(outputs)
		b := branch{Project: &Project{Input: from.input}, unique: true, apart: apart}
		predicate := sqltree.Text(outputs[0].Predicate.Name)
		if len(outputs) > 1 {
			names := &Scan{Table: p.predicateNames(outputs), Alias: "p"}
			predicate = names.Column(1).SQL
			b.Input = p.withNames(from, names)
		}
		b.Columns = unnamed(predicate)
		for i, term := range from.terms {
			b.Columns = append(b.Columns, Column{Value: value.Convert(p.Engine, term, types[i])})
		}
		return b
	})
}

// withNames joins packed rows with the names of their tags. In SQLite it takes one name after the other,
// so that the rows come in the order of the result's key.
func (p *Planner) withNames(from scanned, names *Scan) Input {
	isOrdered := p.Engine == value.SQLite && p.inTables
	if isOrdered {
		p.index(from.scan.Table, []int{0})
	}
	return &Join{Left: names, Right: from.scan, Keys: []Key{{Left: names.Column(0).SQL, Right: from.tag}}, Fixed: isOrdered}
}

func (p *Planner) predicateNames(outputs part) *Table {
	t := p.newTable("predicates", tagNameColumns)
	t.Placement = p.forListed
	if p.Engine == value.SQLite && p.inTables {
		t.Key = []int{1, 0}
	}
	p.fillListed(t, lists.Map(outputs, tagAndName))
	p.analyze(t)
	return t
}

var tagNameColumns = columnsOf([]string{"tag", "name"}, []value.Type{{Kind: value.Integer}, value.TextType})

func tagAndName(o datalog.Output) []logic.Term {
	return []logic.Term{datalog.TagTerm(o.Tag), logic.Name(o.Predicate.Name)}
}
