package sqltree

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

var plainName = lazy.NewRegexp(`^[a-z_][a-z0-9_]*$`)

// keywords lists the words that either engine refuses, or reads otherwise, as a bare name.
var keywords = func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`add all alter analyse analyze and any array as asc asymmetric authorization
		autoincrement between bigint binary bit boolean both case cast char character check coalesce collate collation
		column commit concurrently constraint create cross current_catalog current_date current_role current_schema
		current_time current_timestamp current_user dec decimal default deferrable delete desc distinct do drop else
		end escape except exists extract false fetch filter float for foreign freeze from full glob grant greatest
		group grouping having if ilike in index indexed initially inner inout insert int integer intersect interval
		into is isnull join json lateral leading least left like limit localtime localtimestamp match national natural
		nchar none normalize not nothing notnull null nullif numeric offset on only or order out outer over overlaps
		overlay placing position precision primary raise real recursive references regexp returning right row select
		session_user set setof similar smallint some substring symmetric system_user table tablesample then time
		timestamp to trailing transaction treat trim true union unique update user using values varchar variadic
		verbose when where window with`) {
		set[word] = true
	}
	return set
}()

// Identifier returns a name for SQL, in quotes unless it is the same without them.
func Identifier(name string) string {
	if plainName.MatchString(name) && !keywords[name] {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// IsKeyword reports whether a word cannot be a bare name.
func IsKeyword(word string) bool { return keywords[word] }

// Name returns the name of a table or column.
func Name(name string) Verbatim { return Verbatim(Identifier(name)) }

// Qualified returns a name within a schema. After the dot, a keyword needs no quotes.
func Qualified(schema, name string) Verbatim {
	if !plainName.MatchString(name) {
		name = Identifier(name)
	}
	return Verbatim(Identifier(schema) + "." + name)
}

// Names returns a list of names.
func Names(names []string) Node {
	nodes := make([]Verbatim, len(names))
	for i, name := range names {
		nodes[i] = Name(name)
	}
	return List(nodes...)
}
