package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/internal/syntax/resultset"
	"github.com/rewritesql/rewrite-sql/logic"
)

// standardFormats keep the kinds of terms.
var standardFormats = map[string]resultset.Format{
	"sparql-json": resultset.JSON, "sparql-xml": resultset.XML, "tsv": resultset.TSV,
	"turtle": resultset.Turtle, "ntriples": resultset.NTriples, "rdfxml": resultset.RDFXML,
}

func (a *app) printResults(r *rewritesql.Reasoner, answers *rewritesql.Answers, format resultset.Format) error {
	results := &resultset.Results{Variables: answers.Columns, Ask: answers.YesNo, Graph: answers.Graph, Rows: answers.Rows()}
	if format == resultset.Turtle {
		results.Prefixes = r.Prefixes()
	}
	err := format.Write(a.out, results)
	if errors.Is(err, resultset.ErrNoGraph) {
		return usageError{err}
	}
	return err
}

func (a *app) printAnswers(answers *rewritesql.Answers, format string, spreadsheetSafe bool) error {
	if answers.YesNo {
		yes := false
		for _, err := range answers.Rows() {
			if yes = true; err != nil {
				return err
			}
		}
		_, err := fmt.Fprintln(a.out, yes)
		return err
	}
	var failure error
	cells := func(yield func([]string) bool) {
		texts := make([]string, len(answers.Columns))
		for row, err := range answers.Rows() {
			for i, t := range row {
				texts[i] = cell(t, format)
			}
			if failure = err; err != nil || !yield(texts) {
				return
			}
		}
	}
	var err error
	switch format {
	case "csv":
		err = a.printCSV(answers.Columns, cells, spreadsheetSafe)
	case "json":
		err = a.printObjects(answers.Columns, cells)
	default:
		err = a.printTable(answers.Columns, cells)
	}
	if failure != nil {
		return failure
	}
	return err
}

// cell returns a term as a format writes it.
func cell(t logic.Term, format string) string {
	text := t.Text
	if t.Kind == logic.Blank {
		text = "_:" + text
	}
	if format != "json" {
		return text
	}
	switch strings.TrimPrefix(t.Datatype, logic.XSD) {
	case "integer", "decimal", "double", "boolean":
		if json.Valid([]byte(text)) && !strings.ContainsAny(text, `"[{n `) {
			return text
		}
	}
	if t == (logic.Term{}) {
		return "null"
	}
	return jsonString(text)
}

func jsonString(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}

func (a *app) printCSV(columns []string, rows iter.Seq[[]string], spreadsheetSafe bool) error {
	w := csv.NewWriter(a.out)
	w.SpreadsheetSafe = spreadsheetSafe
	if err := w.Write(columns); err != nil {
		return err
	}
	for row := range rows {
		if err := w.Write(row); err != nil {
			return err
		}
	}
	return w.Flush()
}

// printObjects prints an array with an object a line.
func (a *app) printObjects(columns []string, rows iter.Seq[[]string]) error {
	keys := make([]string, len(columns))
	for i, column := range columns {
		keys[i] = jsonString(column) + ": "
	}
	before, members := "[\n", make([]string, len(columns))
	for row := range rows {
		for i, value := range row {
			members[i] = keys[i] + value
		}
		if _, err := a.out.WriteString(before + "  {" + strings.Join(members, ", ") + "}"); err != nil {
			return err
		}
		before = ",\n"
	}
	_, err := a.out.WriteString(map[bool]string{true: "[]\n", false: "\n]\n"}[before == "[\n"])
	return err
}

func (a *app) printJSON(value any) error {
	encoder := json.NewEncoder(a.out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// printTable takes the widths from the first rows, so that any number can stream.
func (a *app) printTable(columns []string, rows iter.Seq[[]string]) error {
	const measured = 1000
	widths := make([]int, len(columns))
	held := [][]string{printable(columns), nil}
	flush := func() error {
		for _, row := range held {
			var line []string
			for i, width := range widths {
				if row == nil {
					line = append(line, strings.Repeat("-", width))
				} else {
					line = append(line, row[i]+strings.Repeat(" ", max(0, width-uniseg.StringWidth(row[i]))))
				}
			}
			if _, err := a.out.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n"); err != nil {
				return err
			}
		}
		held = held[:0]
		return nil
	}
	measure := func() {
		for _, row := range held {
			for i, text := range row {
				widths[i] = max(widths[i], min(80, uniseg.StringWidth(text)))
			}
		}
	}
	n := 0
	for row := range rows {
		if held, n = append(held, printable(row)), n+1; n == measured {
			measure()
		}
		if n >= measured {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	measure()
	return flush()
}

// printable returns the cells with control characters escaped, so that data cannot work a terminal.
func printable(cells []string) []string {
	shown := make([]string, len(cells))
	for i, text := range cells {
		if shown[i] = text; strings.ContainsFunc(text, unicode.IsControl) {
			shown[i] = strconv.Quote(text)
		}
	}
	return shown
}
