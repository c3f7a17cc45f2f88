package value

var kindNames = [...]string{
	Unknown: "unknown", SmallInt: "smallint", Integer: "integer", BigInt: "bigint", Decimal: "numeric", Real: "real",
	Double: "double precision", Text: "text", Boolean: "boolean", Date: "date", Timestamp: "timestamp",
	TimestampTZ: "timestamptz", Time: "time", UUID: "uuid", Binary: "binary", Other: "other", Tag: "tag",
}

// String names the type for people, and for no particular engine.
func (t Type) String() string {
	if t.Name != "" {
		return t.Name
	}
	return kindNames[t.Kind]
}
