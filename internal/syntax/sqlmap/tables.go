package sqlmap

import "slices"

// Tables returns the names, without a schema, that stand where a query's tables do. Those of its own
// WITH queries and of functions are among them.
func Tables(text string) []string {
	var solid []token
	for t := range tokens(text) {
		if !t.isBlank() {
			solid = append(solid, t)
		}
	}
	var names []string
	inFrom := []bool{false} // for each bracket that is open
	expectsTable := false
	for i, t := range solid {
		level := len(inFrom) - 1
		wasExpected := expectsTable
		expectsTable = false
		switch {
		case t.text == "(":
			inFrom, expectsTable = append(inFrom, wasExpected), wasExpected
		case t.text == ")" && level > 0:
			inFrom = inFrom[:level]
		case t.is("from") || t.is("join") || t.is("table"):
			inFrom[level], expectsTable = true, true
		case slices.ContainsFunc([]string{"select", "values", "where", "group", "order", "window", "limit"}, t.is):
			inFrom[level] = false
		case t.text == ",":
			expectsTable = inFrom[level]
		case t.is("in"), wasExpected && (t.is("only") || t.text == "["): // SQLite has IN table, and [table]
			expectsTable = true
		case wasExpected && t.isName() && (i+1 == len(solid) || solid[i+1].text != "."):
			names = append(names, identifier(t).Name)
		}
	}
	return names
}
