package value

var postgresTypes = map[Kind]string{
	SmallInt: "smallint", Integer: "integer", BigInt: "bigint", Decimal: "numeric",
	Real: "real", Double: "double precision", Text: "text", Boolean: "boolean",
	Date: "date", Timestamp: "timestamp without time zone", TimestampTZ: "timestamp with time zone",
	Time: "time without time zone", UUID: "uuid", Binary: "bytea", Tag: "integer",
}

// A decimal column has no type, as any would turn 1 into 1.0, or 1.0 into 1.
var sqliteTypes = map[Kind]string{
	SmallInt: "INTEGER", Integer: "INTEGER", BigInt: "INTEGER", Tag: "INTEGER",
	Real: "REAL", Double: "REAL", Text: "TEXT", Boolean: "BOOLEAN",
	Date: "DATE", Timestamp: "DATETIME", Time: "TIME", UUID: "UUID", Binary: "BLOB",
}

// TypeName returns the type of a column that holds values of t.
func (engine Engine) TypeName(t Type) string {
	switch {
	case t.Name != "":
		return t.Name
	case engine == Postgres:
		return postgresTypes[t.Kind]
	}
	return sqliteTypes[t.Kind]
}

// Label names the type for people. Where no database has named it, it uses PostgreSQL's word.
func (t Type) Label() string {
	if t.Kind == Tag {
		return "tag"
	}
	return Postgres.TypeName(t)
}

// Datatype returns the local name of the XML Schema datatype that R2RML gives to values of the kind.
func Datatype(k Kind) string {
	switch k {
	case SmallInt, Integer, BigInt:
		return "integer"
	case Decimal:
		return "decimal"
	case Real, Double:
		return "double"
	case Boolean:
		return "boolean"
	case Date:
		return "date"
	case Timestamp, TimestampTZ:
		return "dateTime"
	case Time:
		return "time"
	case Binary:
		return "hexBinary"
	}
	return "string"
}
