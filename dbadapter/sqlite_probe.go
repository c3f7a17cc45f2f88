package dbadapter

import (
	"context"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// probe finds the types of columns from their values, in one pass over the table.
func (e *sqliteEngine) probe(ctx context.Context, t *catalog.Table, columns []*catalog.Column) error {
	if len(columns) == 0 {
		return nil
	}
	summaries := make([]string, len(columns))
	for i, column := range columns {
		summaries[i] = "group_concat(DISTINCT nullif(typeof(" + sqlgen.Identifier(column.Name) + "), 'null'))"
	}
	rows, err := texts(ctx, e, "SELECT "+strings.Join(summaries, ", ")+" FROM "+t.SQL)
	if err != nil {
		return err
	}
	for i, column := range columns {
		column.Probed = true
		classes := strings.Split(rows[0][i], ",")
		slices.Sort(classes)
		if err := e.retype(ctx, t, column, strings.Join(classes, " ")); err != nil {
			return err
		}
	}
	return nil
}

// storedKinds has the kind that holds the values of some storage classes.
var storedKinds = map[string]value.Kind{
	"integer": value.BigInt, "real": value.Decimal, "integer real": value.Decimal, "text": value.Text, "blob": value.Binary,
}

// retype keeps a column's declared type if its values have it. If they are of several types, it is read as text.
func (e *sqliteEngine) retype(ctx context.Context, t *catalog.Table, column *catalog.Column, classes string) error {
	declared, stored := column.Type.Kind, storedKinds[classes]
	isEmpty := classes == ""
	if declared != value.Unknown && (isEmpty || declared == stored || declared == value.Double && classes == "real") {
		return nil
	}
	if test := valueTests[declared]; test != nil {
		if hasMisfit, err := e.hasMisfit(ctx, t, column, test); !hasMisfit {
			return err
		}
	}
	switch {
	case stored == value.Unknown:
		column.Type, column.Read = value.TextType, catalog.AsMixed
	case stored == value.Text && declared != value.Unknown && column.Type != (value.Type{Kind: value.Binary}):
		// The declared type's affinity would compare '007' as 7.
		column.Type, column.Read = value.TextType, catalog.AsText
	case stored == value.Text:
		hasMisfit, err := e.hasMisfit(ctx, t, column, spellsMoment)
		column.Type = value.MomentText
		if hasMisfit {
			column.Type = value.TextType
		}
		return err
	default:
		column.Type = value.Type{Kind: stored}
	}
	return nil
}

// hasValue reports whether a value of the column passes a test.
func (e *sqliteEngine) hasValue(ctx context.Context, t *catalog.Table, column *catalog.Column, test valueTest) (bool, error) {
	v := sqltree.Column("", column.Name)
	found := sqltree.Statement("SELECT 1 FROM {0} WHERE {1} LIMIT 1", sqltree.Verbatim(t.SQL), sqltree.And(sqltree.IsNotNull(v), test(v)))
	rows, err := texts(ctx, e, sqltree.Print(found, sqlgen.SQLite().Quote))
	return len(rows) > 0, err
}

// hasMisfit reports whether a value of the column fails a test.
func (e *sqliteEngine) hasMisfit(ctx context.Context, t *catalog.Table, column *catalog.Column, test valueTest) (bool, error) {
	return e.hasValue(ctx, t, column, func(v *sqltree.Expr) *sqltree.Expr { return sqltree.Not(test(v)) })
}

// valueTest returns a condition on a stored value.
type valueTest func(v *sqltree.Expr) *sqltree.Expr

// valueTests has, for the kinds that no storage class vouches for, a test that a value is of the kind.
var valueTests = map[value.Kind]valueTest{
	value.Boolean: spellsBoolean, value.Date: spellsMoment, value.Timestamp: spellsMoment, value.Time: spellsTime, value.UUID: spellsUUID,
}

func spellsBoolean(v *sqltree.Expr) *sqltree.Expr {
	isBit := sqltree.And(sqltree.Test("typeof({0}) = 'integer'", v), sqltree.Test("{0} IN (0, 1)", v))
	return sqltree.Or(isBit, sqltree.Test("lower({0}) IN ('true', 'false', 't', 'f')", v))
}

func spellsMoment(v *sqltree.Expr) *sqltree.Expr {
	return sqltree.And(sqltree.Test("{0} GLOB '????-??-??*'", v), sqltree.Test("julianday(substr({0}, 1, 10)) IS NOT NULL", v))
}

func spellsTime(v *sqltree.Expr) *sqltree.Expr {
	return sqltree.And(sqltree.Test("{0} GLOB '??:??*'", v), sqltree.Test("time({0}) IS NOT NULL", v))
}

func spellsUUID(v *sqltree.Expr) *sqltree.Expr {
	return sqltree.Test("{0} LIKE '________-____-____-____-____________'", v)
}

func hasCapitals(v *sqltree.Expr) *sqltree.Expr {
	return sqltree.Test("{0} <> lower({0}) COLLATE BINARY", v)
}
