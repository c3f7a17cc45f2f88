package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"strings"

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
			if err != nil {
				return err
			}
			yes = true
		}
		_, err := fmt.Fprintln(a.out, yes)
		return err
	}
	var failure error
	cells := func(yield func([]string) bool) {
		texts := make([]string, len(answers.Columns))
		for row, err := range answers.Rows() {
			if err != nil {
				failure = err
				return
			}
			for i, t := range row {
				texts[i] = cell(t, format)
			}
			if !yield(texts) {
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
	return cmp.Or(failure, err)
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
	before, end := "[\n", "[]\n"
	members := make([]string, len(columns))
	for row := range rows {
		for i, value := range row {
			members[i] = keys[i] + value
		}
		if _, err := a.out.WriteString(before + "  {" + strings.Join(members, ", ") + "}"); err != nil {
			return err
		}
		before, end = ",\n", "\n]\n"
	}
	_, err := a.out.WriteString(end)
	return err
}

func (a *app) printJSON(value any) error {
	encoder := json.NewEncoder(a.out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
