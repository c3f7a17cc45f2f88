package main

import (
	"bufio"
	"iter"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

const (
	// measuredRows is how many rows give a table its widths, so that any number can stream.
	measuredRows = 1000
	widestColumn = 80
)

// table prints rows in columns. It holds the first back, until it has measured them.
type table struct {
	out    *bufio.Writer
	header []string
	held   [][]string
	// widths is nil until then.
	widths []int
}

func (a *app) printTable(columns []string, rows iter.Seq[[]string]) error {
	t := &table{out: a.out, header: printable(columns)}
	for row := range rows {
		if err := t.add(printable(row)); err != nil {
			return err
		}
	}
	if t.widths == nil {
		return t.start()
	}
	return nil
}

func (t *table) add(row []string) error {
	if t.widths != nil {
		return t.print(row)
	}
	t.held = append(t.held, row)
	if len(t.held) == measuredRows {
		return t.start()
	}
	return nil
}

// start measures the header and the rows that are held, and prints them.
func (t *table) start() error {
	t.widths = make([]int, len(t.header))
	for _, row := range append([][]string{t.header}, t.held...) {
		for i, text := range row {
			t.widths[i] = max(t.widths[i], min(widestColumn, uniseg.StringWidth(text)))
		}
	}
	rule := lists.Map(t.widths, func(width int) string { return strings.Repeat("-", width) })
	for _, row := range append([][]string{t.header, rule}, t.held...) {
		if err := t.print(row); err != nil {
			return err
		}
	}
	return nil
}

func (t *table) print(row []string) error {
	cells := make([]string, len(row))
	for i, text := range row {
		cells[i] = text + strings.Repeat(" ", max(0, t.widths[i]-uniseg.StringWidth(text)))
	}
	_, err := t.out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	return err
}

// printable returns the cells with control characters escaped, so that data cannot work a terminal.
func printable(cells []string) []string {
	return lists.Map(cells, func(text string) string {
		if strings.ContainsFunc(text, unicode.IsControl) {
			return strconv.Quote(text)
		}
		return text
	})
}
