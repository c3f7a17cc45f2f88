package function

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// table has every function that users call. docs/conditions.md and docs/functions.md list them.
var table = map[string]Function{
	"<": own(both, Any, Any), "<=": own(both, Any, Any), ">": own(both, Any, Any), ">=": own(both, Any, Any),
	"=": own(both, Any, Any), "!=": own(both, Any, Any),
	"&&": own(SPARQL, Any, Any).variadic(), "||": own(SPARQL, Any, Any).variadic(), "!": own(SPARQL, Any),
	"in":       own(SPARQL, Any).variadic(),
	"if":       {In: both, Takes: []Sort{Any, Any, Any}, Lenient: true},
	"coalesce": {In: both, Takes: []Sort{Any}, Optional: 1, Variadic: true, Lenient: true},

	"+": arithmetic("+").optional(1), "-": arithmetic("-").optional(1), "*": arithmetic("*"), "/": arithmetic("/"),
	"div": own(Rules, Number, Number), "mod": own(Rules, Number, Number),
	"abs": ofNumber("ABS"), "round": ofNumber("ROUND"), "ceil": ofNumber("CEIL"), "floor": ofNumber("FLOOR"),

	"strlen":         unary(String, Integer, func(_ *xsd.Functions, text *sql.Expr) *sql.Expr { return xsd.Length(text) }),
	"ucase":          letterCase(xsd.Upper),
	"lcase":          letterCase(xsd.Lower),
	"substr":         {In: both, Takes: []Sort{String, Number, Number}, Optional: 1, Gives: String, Write: substring},
	"concat":         {In: both, Takes: []Sort{String}, Optional: 1, Variadic: true, Gives: String, Write: concat},
	"contains":       binary(String, Part, Boolean, (*xsd.Functions).Contains),
	"strstarts":      binary(String, Part, Boolean, (*xsd.Functions).StartsWith),
	"strends":        binary(String, Part, Boolean, (*xsd.Functions).EndsWith),
	"strbefore":      binary(String, Part, Cut, (*xsd.Functions).Before),
	"strafter":       binary(String, Part, Cut, (*xsd.Functions).After),
	"langmatches":    binary(Simple, Simple, Boolean, (*xsd.Functions).LangMatches),
	"encode_for_uri": unary(String, Simple, (*xsd.Functions).URIEncoded),
	"regex":          {In: both, Takes: []Sort{String, Pattern, Pattern}, Optional: 1, Gives: Boolean, Write: regex, Check: checkRegex},
	"replace": {
		In: both, Takes: []Sort{String, Pattern, Simple, Pattern}, Optional: 1, Gives: String,
		Write: replace, Check: checkReplace, Partial: true,
	},
	"md5": hash(xsd.MD5), "sha1": hash(xsd.SHA1), "sha256": hash(xsd.SHA256), "sha384": hash(xsd.SHA384), "sha512": hash(xsd.SHA512),

	"now":   {In: both, Gives: Moment, Write: now},
	"today": own(Rules),
	"year":  field(xsd.Year), "month": field(xsd.Month), "day": field(xsd.Day), "hours": field(xsd.Hours), "minutes": field(xsd.Minutes),
	"seconds":  {In: both, Takes: []Sort{Moment}, Gives: Number, Write: seconds, Partial: true},
	"tz":       unary(Moment, Simple, (*xsd.Functions).Zone).partial(),
	"timezone": unary(Moment, Duration, (*xsd.Functions).Offset).partial(),

	"rand":    fresh(Double, (*xsd.Functions).Random),
	"struuid": fresh(Simple, (*xsd.Functions).UUID),
	"uuid":    fresh(IRI, func(f *xsd.Functions) *sql.Expr { return xsd.Concat(sql.Text("urn:uuid:"), f.UUID()) }),
	"bnode":   {In: SPARQL, Takes: []Sort{Simple}, Optional: 1, Gives: Blank, Fresh: true},

	"bound": own(SPARQL, Any), "sameterm": own(SPARQL, Any, Any),
	"isiri": own(SPARQL, Any), "isblank": own(SPARQL, Any), "isliteral": own(SPARQL, Any), "isnumeric": own(SPARQL, Any),
	"str": own(both, Any), "lang": own(SPARQL, Any), "datatype": own(SPARQL, Any),
	"iri": own(SPARQL, Any), "strdt": own(SPARQL, Any, Any), "strlang": own(SPARQL, Any, Any),

	// SPARQL names a cast by its datatype.
	"boolean": own(Rules, Any), "integer": own(Rules, Any), "decimal": own(Rules, Any), "double": own(Rules, Any),
	"date": own(Rules, Any), "datetime": own(Rules, Any),
}

// own returns a function that its languages write themselves.
func own(in Language, takes ...Sort) Function { return Function{In: in, Takes: takes} }

func (f Function) variadic() Function {
	f.Variadic = true
	return f
}

func (f Function) optional(operands int) Function {
	f.Optional = operands
	return f
}

func (f Function) partial() Function {
	f.Partial = true
	return f
}

func unary(takes, gives Sort, write func(*xsd.Functions, *sql.Expr) *sql.Expr) Function {
	return Function{In: both, Takes: []Sort{takes}, Gives: gives, Write: func(f *xsd.Functions, args []Value) Value {
		return Value{SQL: write(f, args[0].SQL)}
	}}
}

func binary(first, second, gives Sort, write func(f *xsd.Functions, a, b *sql.Expr) *sql.Expr) Function {
	return Function{In: both, Takes: []Sort{first, second}, Gives: gives, Write: func(f *xsd.Functions, args []Value) Value {
		return Value{SQL: write(f, args[0].SQL, args[1].SQL)}
	}}
}

// fresh returns a function that rules lack, since their results depend on the data alone.
func fresh(gives Sort, write func(*xsd.Functions) *sql.Expr) Function {
	return Function{In: SPARQL, Gives: gives, Fresh: true, Write: func(f *xsd.Functions, _ []Value) Value { return Value{SQL: write(f)} }}
}

func arithmetic(operator string) Function {
	return Function{In: both, Takes: []Sort{Number, Number}, Gives: Number, Write: func(f *xsd.Functions, args []Value) Value {
		if len(args) == 1 {
			return f.Unary(operator, args[0])
		}
		return f.Arithmetic(args[0], operator, args[1])
	}}
}

func ofNumber(operator string) Function {
	f := arithmetic(operator)
	f.Takes = f.Takes[:1]
	return f
}

func letterCase(to xsd.LetterCase) Function {
	return unary(String, String, func(f *xsd.Functions, text *sql.Expr) *sql.Expr { return f.ChangeCase(text, to) })
}

func hash(h xsd.Hash) Function {
	return unary(Simple, Simple, func(f *xsd.Functions, text *sql.Expr) *sql.Expr { return f.Hash(h, text) })
}

func field(within xsd.Field) Function {
	return unary(Moment, Integer, func(f *xsd.Functions, text *sql.Expr) *sql.Expr { return f.Extract(text, within) }).partial()
}

func now(f *xsd.Functions, _ []Value) Value { return Value{SQL: f.Now()} }

func seconds(f *xsd.Functions, args []Value) Value { return f.Seconds(args[0].SQL) }

func substring(f *xsd.Functions, args []Value) Value {
	var length *xsd.Number
	if len(args) > 2 {
		length = &args[2]
	}
	return Value{SQL: f.Substring(args[0].SQL, args[1], length)}
}

func concat(_ *xsd.Functions, args []Value) Value {
	parts := make([]*sql.Expr, len(args))
	for i, arg := range args {
		parts[i] = arg.SQL
	}
	return Value{SQL: xsd.Concat(parts...)}
}

// flags returns the ith operand, which may be left out.
func flags(args []Value, i int) *sql.Expr {
	if i < len(args) {
		return args[i].SQL
	}
	return sql.Text("")
}

func regex(f *xsd.Functions, args []Value) Value {
	return Value{SQL: f.Matches(args[0].SQL, args[1].SQL, flags(args, 2))}
}

func checkRegex(f *xsd.Functions, args []Value) error {
	return f.CheckMatches(args[1].SQL, flags(args, 2))
}

func replace(f *xsd.Functions, args []Value) Value {
	return Value{SQL: f.Replace(args[0].SQL, args[1].SQL, args[2].SQL, flags(args, 3))}
}

func checkReplace(f *xsd.Functions, args []Value) error {
	return f.CheckReplace(args[1].SQL, args[2].SQL, flags(args, 3))
}
