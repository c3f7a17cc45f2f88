package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// tableNames counts a table as visible even where one of our temporary tables hides it.
func (e *postgresEngine) tableNames(ctx context.Context, target string) ([]catalog.TableName, error) {
	rows, err := texts(ctx, e, `
		SELECT n.nspname, c.relname, array_position(current_schemas(FALSE), n.nspname) IS NOT NULL,
			obj_description(c.oid, 'pg_class')
		FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace
		WHERE c.relkind IN ('r', 'v', 'm', 'p', 'f') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
			AND CASE WHEN n.nspname = $1 THEN strpos(coalesce(obj_description(c.oid, 'pg_class'), ''), $2) = 0 ELSE TRUE END
		ORDER BY array_position(current_schemas(FALSE), n.nspname), n.nspname, c.relname`, target, sqlgen.Marker(target))
	rows = slices.DeleteFunc(rows, func(row []string) bool { return upkeepTable.MatchString(row[0] + "." + row[1]) })
	names := make([]catalog.TableName, len(rows))
	seen := map[string]bool{}
	for i, row := range rows {
		names[i] = catalog.TableName{Schema: row[0], Name: row[1]}
		onPath := row[2] == "true" && !seen[row[1]]
		switch {
		case !strings.Contains(row[3], sqlgen.Marker(row[0])):
			names[i].Visible = onPath
			seen[row[1]] = true
		case onPath:
			names[i].Role = catalog.ResultOnPath
		default:
			names[i].Role = catalog.Result
		}
	}
	return names, err
}

var arrayEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// textArray returns the literal of an array.
func textArray(items []string) string {
	quoted := lists.Map(items, func(item string) string { return `"` + arrayEscapes.Replace(item) + `"` })
	return "{" + strings.Join(quoted, ",") + "}"
}

// describeTables gives only the keys and NOT NULL constraints that hold for every row that is read.
func (e *postgresEngine) describeTables(ctx context.Context, names []catalog.TableName) ([]*catalog.Table, error) {
	tables, qualified := make([]*catalog.Table, len(names)), make([]string, len(names))
	for i, name := range names {
		qualified[i] = sqlgen.Identifier(name.Schema) + "." + sqlgen.Identifier(name.Name)
		tables[i] = &catalog.Table{SQL: qualified[i], Name: name.Schema + "." + name.Name}
	}
	const given = " FROM unnest(CAST($1 AS text[])) WITH ORDINALITY AS given (name, n) JOIN pg_class AS c ON c.oid = CAST(given.name AS regclass) "
	columns, err := texts(ctx, e, `SELECT given.n, a.attnum, a.attname, a.atttypid, a.atttypmod, `+neverNull+`, a.attcollation,
		has_any_column_privilege(c.oid, 'SELECT'), c.relkind IN ('v', 'f')`+given+
		`JOIN pg_attribute AS a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped ORDER BY 1, 2`, textArray(qualified))
	if err != nil {
		return nil, err
	}
	numbers := make([][]string, len(names))
	for _, row := range columns {
		i := number(row[0]) - 1
		column, err := e.column(ctx, row[2], typeKey{row[3], row[4]})
		if err != nil {
			return nil, err
		}
		if column.Collation, err = e.collation(ctx, row[6]); err != nil {
			return nil, err
		}
		column.NotNull = row[5] == "true"
		tables[i].Unreadable = row[7] != "true"
		tables[i].Computed = row[8] == "true"
		tables[i].Columns = append(tables[i].Columns, column)
		numbers[i] = append(numbers[i], row[1])
	}

	indexes, err := texts(ctx, e, `SELECT given.n, x.indkey, x.indnkeyatts, `+isKey+
		given+`JOIN pg_index AS x ON x.indrelid = c.oid WHERE x.indisvalid AND x.indpred IS NULL AND x.indexprs IS NULL`, textArray(qualified))
	for _, row := range indexes {
		i := number(row[0]) - 1
		var key []int
		for _, attribute := range strings.Fields(row[1])[:number(row[2])] {
			key = append(key, slices.Index(numbers[i], attribute))
		}
		tables[i].Columns[key[0]].Indexed = true
		if row[3] == "true" {
			tables[i].Keys = append(tables[i].Keys, key)
		}
	}
	if err != nil {
		return nil, err
	}
	return tables, e.placements(ctx, tables)
}

// describeQuery has the server parse the query, and runs nothing.
func (e *postgresEngine) describeQuery(ctx context.Context, query string) (*catalog.Table, error) {
	t := &catalog.Table{SQL: "(" + query + ")", Computed: true}
	description, err := e.conn.Prepare(ctx, "", "SELECT * FROM "+t.SQL+" AS described", nil)
	if err != nil {
		return nil, e.failure(ctx, err)
	}
	var tables, attributes, types []string
	for _, field := range description.Fields {
		tables = append(tables, fmt.Sprint(field.TableOID))
		attributes = append(attributes, fmt.Sprint(field.TableAttributeNumber))
		types = append(types, fmt.Sprint(field.DataTypeOID))
	}
	origins, err := texts(ctx, e, `SELECT a.attcollation, a.attnum IS NULL AND t.typcollation <> 0,
			EXISTS (SELECT 1 FROM pg_index AS x WHERE x.indrelid = a.attrelid AND x.indkey[0] = a.attnum AND x.indisvalid AND x.indpred IS NULL)
		FROM unnest(CAST($1 AS oid[]), CAST($2 AS smallint[]), CAST($3 AS oid[])) WITH ORDINALITY AS given (rel, num, type, n)
		JOIN pg_type AS t ON t.oid = given.type
		LEFT JOIN pg_attribute AS a ON a.attrelid = given.rel AND a.attnum = given.num ORDER BY given.n`,
		textArray(tables), textArray(attributes), textArray(types))
	if err != nil {
		return nil, err
	}
	for i, field := range description.Fields {
		column, err := e.column(ctx, field.Name, typeKey{fmt.Sprint(field.DataTypeOID), fmt.Sprint(field.TypeModifier)})
		if err != nil {
			return nil, err
		}
		if column.Collation, err = e.collation(ctx, origins[i][0]); err != nil {
			return nil, err
		}
		if isComputedText := origins[i][1] == "true"; isComputedText { // the server does not tell its collation
			column.Collation = catalog.UnknownCollation
		}
		column.Indexed = origins[i][2] == "true"
		t.Columns = append(t.Columns, column)
	}
	return t, e.placements(ctx, []*catalog.Table{t})
}

type typeKey struct{ oid, modifier string }

type columnType struct {
	value.Type
	read catalog.Reading
}

var postgresKinds = map[int]value.Kind{
	pgtype.Int2OID: value.SmallInt, pgtype.Int4OID: value.Integer, pgtype.Int8OID: value.BigInt,
	pgtype.NumericOID: value.Decimal, pgtype.Float4OID: value.Real, pgtype.Float8OID: value.Double,
	pgtype.TextOID: value.Text, pgtype.VarcharOID: value.Text, pgtype.BoolOID: value.Boolean,
	pgtype.DateOID: value.Date, pgtype.TimestampOID: value.Timestamp, pgtype.TimestamptzOID: value.TimestampTZ,
	pgtype.TimeOID: value.Time, pgtype.UUIDOID: value.UUID, pgtype.ByteaOID: value.Binary,
}

// column works out how to read a column.
func (e *postgresEngine) column(ctx context.Context, name string, key typeKey) (catalog.Column, error) {
	t, known := e.types[key]
	if kind, usual := postgresKinds[number(key.oid)]; !known && usual && key.modifier == "-1" && number(key.oid) != pgtype.VarcharOID {
		t, known = columnType{Type: value.Type{Kind: kind}}, true
	}
	if !known {
		var err error
		if t, err = e.columnType(ctx, key); err != nil {
			return catalog.Column{}, err
		}
		e.types[key] = t
	}
	return catalog.Column{Name: name, Type: t.Type, Read: t.read}, nil
}

func (e *postgresEngine) columnType(ctx context.Context, key typeKey) (columnType, error) {
	parts, isDomain, err := e.typeParts(ctx, key)
	if err != nil {
		return columnType{}, err
	}
	var t columnType
	if isDomain {
		t.read = catalog.AsBaseType
	}
	if kind, usual := postgresKinds[parts[0].oid]; usual {
		t.Kind = kind
		if parts[0].modified != value.Postgres.TypeName(t.Type) {
			t.Name = parts[0].modified
		}
		return t, nil
	}
	t.Type, err = e.definedType(ctx, parts)
	if t.Kind == value.Text {
		t.read = catalog.AsText
	}
	return t, err
}
