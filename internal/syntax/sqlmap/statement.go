package sqlmap

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

// Statement checks that text is exactly one query, and returns it ready to stand in parentheses in
// a script: without comments or a closing semicolon, and such that PostgreSQL, SQLite, psql and
// sqlite3 all agree on where each string and name ends. To that end a dollar-quoted string becomes
// an ordinary one, and a quote escaped by a backslash becomes a doubled quote.
func Statement(text string) (string, error) {
	query, err := clean(text)
	if err != nil {
		at := (&source.File{Text: text}).Position(err.offset)
		return "", fmt.Errorf("line %d, column %d of the SQL: %s", at.Line, at.Column, err.message)
	}
	return query, nil
}

func clean(text string) (string, *syntaxError) {
	if len(text) > limits.QuerySize {
		return "", errorAt(token{}, "the query is longer than the limit of %d bytes", limits.QuerySize)
	}
	if i := strings.IndexByte(text, 0); i >= 0 {
		return "", errorAt(token{offset: i}, "a query cannot hold a NUL character")
	}
	query, err := onlyStatement(slices.Collect(tokens(text)))
	if err != nil {
		return "", err
	}
	for _, check := range []func([]token) *syntaxError{checkReadOnly, checkTokens, checkBrackets, checkLines} {
		if err := check(query); err != nil {
			return "", err
		}
	}
	return write(query), nil
}

// onlyStatement returns the tokens of the one statement, which start and end with solid ones.
func onlyStatement(all []token) ([]token, *syntaxError) {
	first, last, ended := -1, -1, false
	for i, t := range all {
		switch {
		case t.isBlank():
		case t.kind == unclosed:
			return nil, errorAt(t, "the quote or comment that starts with %.20q is never closed", t.text)
		case t.text == ";":
			ended = first >= 0
		case ended:
			return nil, errorAt(t, "expected one query, but a second statement starts with %.20q", t.text)
		case first < 0:
			first, last = i, i
		default:
			last = i
		}
	}
	if first < 0 {
		return nil, errorAt(token{}, "expected a query, found none")
	}
	return all[first : last+1], nil
}

// checkReadOnly refuses a statement that is not a query.
func checkReadOnly(query []token) *syntaxError {
	solid := slices.DeleteFunc(slices.Clone(query), token.isBlank)
	first := solid[max(0, slices.IndexFunc(solid, func(t token) bool { return t.text != "(" }))]
	if !slices.ContainsFunc([]string{"select", "with", "values", "table"}, first.is) {
		return errorAt(first, "expected SELECT, WITH, VALUES or TABLE, found %.20q", first.text)
	}
	for i := 1; i+1 < len(solid); i++ {
		before, t, after := solid[i-1], solid[i], solid[i+1]
		startsStatement := first.is("with") && (before.text == "(" || before.text == ")") &&
			(after.kind == word || after.kind == quotedName)
		isName := before.text == "." || before.text == "[" || before.is("as")
		if t.is("into") && !isName || startsStatement && (t.is("update") || t.is("delete")) {
			return errorAt(t, "a query may only read, but this one has %s", strings.ToUpper(t.text))
		}
	}
	return nil
}

// checkTokens refuses what one of the engines or shells would read in a way of its own.
func checkTokens(query []token) *syntaxError {
	var previous token // the last solid one
	for i, t := range query {
		var next token
		if i+1 < len(query) {
			next = query[i+1]
		}
		startsName := next.kind == word && !isDigit(next.text[0])
		switch {
		case t.text == `\`:
			return errorAt(t, "a backslash outside a string would be a command to psql")
		case t.text == "$":
			return errorAt(t, "a query cannot have parameters")
		case t.text == ":" && (startsName || next.kind == plainString || next.kind == quotedName || next.text == "{"):
			return errorAt(t, "a query cannot have parameters or psql variables; if this is neither, put a space after ':'")
		case t.kind == symbol && (t.text[0] < ' ' || t.text[0] == 0x7F):
			return errorAt(t, "unexpected control character %q", t.text)
		case t.kind == word && isDigit(t.text[0]) && (next.kind == plainString || strings.Contains(t.text, "$")):
			return errorAt(t, "put a space between a number and a string")
		case t.isString() && previous.isString() && (t.kind == dollarString || previous.kind == dollarString):
			return errorAt(t, "a dollar-quoted string cannot continue another; join them with ||")
		case t.text[0] == '`' && (strings.ContainsAny(t.text, `'";:\$()`) ||
			strings.Contains(t.text, "--") || strings.Contains(t.text, "/*")):
			return errorAt(t, "write the name %.40q in double quotes", unquote(t.text))
		}
		if !t.isBlank() {
			previous = t
		}
	}
	return nil
}

// checkBrackets makes sure that the query cannot close the parentheses around it. Square brackets
// are a subscript to PostgreSQL and a name to SQLite, which ends it at the first ']', quoted or not.
func checkBrackets(query []token) *syntaxError {
	var open []token
	inName := false
	for _, t := range query {
		switch {
		case t.text == "(" || t.text == "[":
			open = append(open, t)
			if len(open) > limits.Nesting {
				return errorAt(t, "brackets are nested deeper than the limit of %d levels", limits.Nesting)
			}
			inName = inName || t.text == "["
		case t.text == ")" || t.text == "]":
			if len(open) == 0 || (open[len(open)-1].text == "(") != (t.text == ")") {
				return errorAt(t, "this '%s' has no opening bracket to match", t.text)
			}
			open, inName = open[:len(open)-1], inName && t.text != "]"
		case inName && t.kind != comment && strings.Contains(t.text, "]"):
			return errorAt(t, "a quoted ']' between square brackets is read differently by PostgreSQL and SQLite; "+
				"write chr(93) for it")
		}
	}
	if len(open) > 0 {
		return errorAt(open[len(open)-1], "this '%s' is never closed", open[len(open)-1].text)
	}
	return nil
}

// checkLines refuses a line at which sqlite3 ends a statement.
func checkLines(query []token) *syntaxError {
	aloneTowards := func(i, step int) bool {
		for i += step; i >= 0 && i < len(query) && query[i].isBlank(); i += step {
			if query[i].kind == space && strings.ContainsAny(query[i].text, "\r\n") {
				return true
			}
		}
		return i == len(query)
	}
	for i, t := range query {
		if (t.text == "/" || t.is("go")) && aloneTowards(i, -1) && aloneTowards(i, +1) {
			return errorAt(t, "sqlite3 ends a statement at a line with only %q on it; join it to the line before", t.text)
		}
	}
	return nil
}

// write returns the text of a checked query.
func write(query []token) string {
	var out []byte
	inName := false
	for i, t := range query {
		switch t.kind {
		case comment:
			out = append(out, ' ')
		case space:
			if line := strings.LastIndexAny(t.text, "\r\n"); line >= 0 {
				out, t.text = append(bytes.TrimRight(out, " \t\n"), '\n'), t.text[line+1:]
			}
			out = append(out, strings.ReplaceAll(t.text, noBreakSpace, " ")...)
		case escapeString:
			out = append(out, doubleEscapedQuotes.Replace(t.text)...)
		case dollarString:
			if before := query[i-1]; !before.isBlank() && before.text != "(" {
				out = append(out, ' ')
			}
			n := len(dollarTag(t.text))
			out = append(out, "'"+strings.ReplaceAll(t.text[n:len(t.text)-n], "'", "''")+"'"...)
		default:
			out = append(out, t.text...)
			inName = t.text == "[" || inName && t.text != "]"
			if (t.text == "@" || t.text == "#" || t.text == ":") && !inName && i+1 < len(query) && query[i+1].kind == word {
				out = append(out, ' ') // to SQLite, @a(…) is one parameter, whatever quotes it holds
			}
		}
	}
	return string(out)
}

var doubleEscapedQuotes = strings.NewReplacer(`\\`, `\\`, `\'`, `''`)
