package sqliteext

// #include "sqliteext.h"
import "C"

import (
	"cmp"
	"fmt"
	"strings"
	"unsafe"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// rewritesqlDescribeFTS5 takes the module, schema, name and arguments of an FTS5 table. It returns the
// number of its columns, and sets the statements for it, unless the table does not keep its text.
//
//export rewritesqlDescribeFTS5
func rewritesqlDescribeFTS5(argc C.int, argv, declaration, scan, lookUp **C.char) C.int {
	var args []string
	for _, arg := range unsafe.Slice(argv, argc) {
		args = append(args, C.GoString(arg))
	}
	schema, name := args[1], args[2]
	columns, options := readArguments(args[3:])

	content, external := options["content"]
	if external && content == "" {
		return 0
	}
	rowid, stored := quote(cmp.Or(options["content_rowid"], "rowid")), columns
	if !external {
		content, stored = name+"_content", nil
		for i := range columns {
			stored = append(stored, fmt.Sprint("c", i))
		}
	}
	// Without the t, SQLite would take the name of a missing column for a string.
	query := fmt.Sprintf("SELECT t.%s, t.%s FROM %s.%s AS t", rowid, strings.Join(stored, ", t."), quote(schema), quote(content))
	*declaration = C.CString(fmt.Sprintf("CREATE TABLE x (%s, %s HIDDEN, rank HIDDEN)", strings.Join(columns, ", "), quote(name)))
	*scan, *lookUp = C.CString(query), C.CString(query+" WHERE t."+rowid+" = ?")
	return C.int(len(columns))
}

const word = `"(?:[^"]|"")*"|'(?:[^']|'')*'|` + "`(?:[^`]|``)*`" + `|\[[^\]]*\]|[^\s=]+`

// argument matches a column, which UNINDEXED may follow, or an option and its value.
var argument = lazy.NewRegexp(`^\s*(` + word + `)\s*(?:=\s*(` + word + `))?`)

// readArguments returns the columns, in quotes, and the options.
func readArguments(args []string) (columns []string, options map[string]string) {
	options = map[string]string{}
	for _, arg := range args {
		switch match := argument.FindStringSubmatch(arg); {
		case match == nil:
		case match[2] == "":
			columns = append(columns, quote(unquote(match[1])))
		default:
			options[strings.ToLower(match[1])] = unquote(match[2])
		}
	}
	return columns, options
}

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func unquote(text string) string {
	if len(text) < 2 || !strings.ContainsAny(text[:1], "\"'`[") {
		return text
	}
	closing := text[len(text)-1:]
	return strings.ReplaceAll(text[1:len(text)-1], closing+closing, closing)
}
