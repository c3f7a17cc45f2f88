// Package wording writes gaps and violations for people, in the words of their own rules.
package wording

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Brief is the number of gaps, predicates or constraints that a message lists. A report lists all.
const Brief = 5

// Apart sets a quotation off from what is said about it.
const Apart = "    "

// Cite returns a rule's place, and the rule as it was written.
func Cite(r *logic.Rule) string { return Printable(r.Position.String() + ": " + r.Quote()) }

// At returns a message about a rule: its place, what is said, and below that the rule, unless it is a query.
func At(r *logic.Rule, message string) string {
	text := Printable(r.Position.String() + ": " + message)
	if r.Text == "" {
		return text
	}
	return text + "\n  " + Printable(r.Quote())
}

// Printable escapes control characters, so that users' text cannot break a line or drive a terminal.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// List joins the first few items, and counts the others.
func List(items []string) string {
	if len(items) <= Brief {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s, and %d more", strings.Join(items[:Brief], ", "), len(items)-Brief)
}

// Count returns a number and a noun, in the plural if need be.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
