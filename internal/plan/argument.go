package plan

import (
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// argument returns the ith argument of a relation, from a scan of its table.
func (p *Planner) argument(scan *Scan, r *datalog.Relation, i int) value.Expr {
	if r.Table == nil {
		return scan.Column(i)
	}
	v := r.Values[i]
	keys := p.keysOf(scan, v)
	switch {
	case v.Shown:
		return value.Expr{SQL: sqltree.Coalesce(p.Engine.Text(keys[0]), sqltree.Text(datalog.NullText)), Type: value.TextType}
	case value.IsDefined(v.As):
		return value.Expr{SQL: p.Engine.Cast(keys[0], v.As), Type: v.As}
	case v.As.Kind != value.Unknown:
		return p.Engine.FromText(keys[0].SQL, v.As.Kind)
	case v.Shape != nil:
		return p.build(v.Shape, keys)
	}
	return keys[0]
}

// keysOf returns the columns that a value is made of, each read as the catalog says.
func (p *Planner) keysOf(scan *Scan, v datalog.Value) []value.Expr {
	return lists.Map(v.Columns, func(i int) value.Expr {
		e, column := scan.Column(i), scan.Table.Columns[i]
		switch column.Read {
		case catalog.AsText:
			e.SQL = p.Engine.Text(value.Expr{SQL: e.SQL, Type: value.Type{Kind: value.Other}})
		case catalog.AsBaseType:
			e.SQL = p.Engine.Cast(e, e.Type)
		case catalog.AsMixed:
			e.SQL = value.MixedText(e.SQL)
		case catalog.AsValue:
			e.SQL = value.ReadStored(e)
		}
		if column.Collation != (catalog.Collation{}) {
			e.SQL = p.Engine.Recollated(e.SQL)
		}
		return e
	})
}

// seekKeys returns the keys for a stored column to equal a value. An index on a column with a collation
// serves only a comparison under that, which the same text always passes.
func (p *Planner) seekKeys(scan *Scan, i int, key Key) []Key {
	column := scan.Table.Columns[i]
	if column.Collation.SQL == "" || !column.CanSeek() || column.Type.Kind != value.Text {
		return []Key{key}
	}
	collated := Key{Left: value.Collated(key.Left, column.Collation.SQL), Right: scan.Column(i).SQL}
	if column.Collation.IsLoose {
		return []Key{collated, key}
	}
	return []Key{collated}
}

// build returns the text of the term that a shape makes of its keys.
func (p *Planner) build(shape *datalog.Shape, keys []value.Expr) value.Expr {
	var parts []*sqltree.Expr
	for i, text := range shape.Texts {
		if text != "" || len(keys) == 0 {
			parts = append(parts, sqltree.Text(text))
		}
		if i == len(keys) {
			break
		}
		key := p.Engine.LexicalAs(keys[i], shape.KeyType())
		if shape.Encoded && mayNeedEncoding(keys[i].Type.Kind) {
			key = p.percentEncoded(key)
		}
		parts = append(parts, key)
	}
	text := sqltree.Infix("||", parts...)
	if shape.Base != "" {
		base := sqltree.Case(
			sqltree.When(p.Engine.IsAbsolute(text), sqltree.Text("")),
			sqltree.Else(sqltree.Text(shape.Base)))
		text = sqltree.Infix("||", base, text)
	}
	return value.Expr{SQL: text, Type: value.TextType}
}

// percentEncoded uses the function of package sqliteext where it can, which is many times as fast as plain SQL.
func (p *Planner) percentEncoded(key *sqltree.Expr) *sqltree.Expr {
	if p.Engine == value.SQLite && p.isExecuted {
		return sqltree.Call("rewrite_sql_percent_encoded", key)
	}
	return p.Engine.PercentEncoded(key)
}

func mayNeedEncoding(kind value.Kind) bool {
	return !kind.IsNumber() && kind != value.UUID && kind != value.Date && kind != value.Boolean
}

// spells tests whether an argument that a shape builds is the constant. Where it can, it compares the
// key itself, which an index can find.
func (p *Planner) spells(scan *Scan, r *datalog.Relation, i int, t logic.Term) *sqltree.Expr {
	shape, keys := r.Values[i].Shape, p.keysOf(scan, r.Values[i])
	hasPlainKey := len(keys) == 1 && (keys[0].Type.Kind == value.Text || keys[0].Type.Kind.IsInteger())
	if !hasPlainKey || value.ChangesFor(keys[0].Type.Kind, shape.KeyType()) || shape.Base != "" || value.IsPlaceholder(t) {
		return sqltree.Equal(p.Constants.Comparable(p.argument(scan, r, i), t))
	}
	texts, isSpelled := shape.Parse(t.Text)
	if !isSpelled {
		return sqltree.False
	}
	own, constant := p.Constants.Comparable(keys[0], logic.Typed(texts[0], ""))
	return sqltree.And(lists.Map(p.seekKeys(scan, r.Values[i].Columns[0], Key{Left: constant, Right: own}), Key.Condition)...)
}

// seeksInOwnType reports whether an argument is held as text, but can meet the constant as it is stored.
func seeksInOwnType(r *datalog.Relation, i int, t logic.Term) bool {
	own := r.Types[i]
	isOfType := value.IsRead(t) && own == value.TypeOf(t) || value.IsPlaceholder(t) && value.IsDefined(own)
	return r.Table != nil && isOfType && own.Kind == value.Text && value.IsOrdered(own)
}

// isReadByValue reports whether the ith argument is a SQLite column that may spell its values otherwise.
func isReadByValue(r *datalog.Relation, i int) bool {
	if r.Table == nil {
		return false
	}
	v := r.Values[i]
	return v.Shape == nil && !v.Shown && r.Table.Columns[v.Columns[0]].Read == catalog.AsValue
}

// prefilters returns conditions by which indexes on such columns find the rows that may have an atom's constants.
func (p *Planner) prefilters(scan *Scan, a datalog.Atom) []*sqltree.Expr {
	var conditions []*sqltree.Expr
	for i, t := range a.Args {
		if !isReadByValue(a.Relation, i) || t.IsVar() {
			continue
		}
		if column := a.Relation.Values[i].Columns[0]; a.Relation.Table.Columns[column].Indexed {
			conditions = append(conditions, p.Constants.MayBeStored(scan.Column(column), t))
		}
	}
	return conditions
}

// notNull returns the conditions for the ith argument to have a value.
func (p *Planner) notNull(scan *Scan, r *datalog.Relation, i int) []*sqltree.Expr {
	if r.IsParameter() {
		return []*sqltree.Expr{value.IsPresent(scan.Column(i))}
	}
	if r.Table == nil || r.Values[i].Shown {
		return nil
	}
	nullable := lists.Filter(r.Values[i].Columns, func(column int) bool { return !r.Table.Columns[column].NotNull })
	return lists.Map(nullable, func(column int) *sqltree.Expr {
		if stored := r.Table.Columns[column]; p.Engine == value.Postgres && stored.Read == catalog.AsText && !value.IsDefined(stored.Type) {
			return value.IsPresentInAny(scan.Column(column).SQL) // without a database, it may be a composite
		}
		return value.IsPresent(scan.Column(column))
	})
}

// parameterTests returns the conditions that the placeholders from which a rule makes its row have values,
// unless the body compares them.
func (b *body) parameterTests() []*sqltree.Expr {
	var conditions []*sqltree.Expr
	for _, a := range append(lists.Filter(b.rule.Body, datalog.Atom.IsCondition), b.rule.Head) {
		for i, t := range a.Args {
			if value.IsPlaceholder(t) && b.occurrences(t) == 0 {
				ofType := a.Relation.Types[i]
				conditions = append(conditions, value.IsPresent(value.Expr{SQL: b.Constants.Untyped(t, ofType), Type: ofType}))
			}
		}
	}
	return conditions
}
