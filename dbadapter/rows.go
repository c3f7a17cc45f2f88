package dbadapter

import (
	"context"
	"strconv"
)

// Class is the sort of a value.
type Class uint8

// The classes.
const (
	Null Class = iota
	Text
	Number
	Boolean
)

// Value is a value of a row, as the database prints it.
type Value struct {
	Class Class
	Text  string
}

// Rows is the result of a query, read as it arrives.
type Rows struct {
	Columns []string
	// next returns nil after the last row. The slice is used again for the next.
	next  func() ([]Value, error)
	close func()
}

// All yields the rows, then an error if there was one, and closes them.
func (r *Rows) All(yield func([]Value, error) bool) {
	defer r.Close()
	for {
		row, err := r.next()
		if row == nil && err == nil {
			return
		}
		if !yield(row, err) || err != nil {
			return
		}
	}
}

// Close stops the query. It may be called again.
func (r *Rows) Close() {
	if r.close != nil {
		r.close()
		r.close = nil
	}
}

// texts returns the few rows of a query. NULL is the empty text.
func texts(ctx context.Context, e engine, query string, args ...string) ([][]string, error) {
	rows, err := e.query(ctx, query, textArguments(args))
	if err != nil {
		return nil, err
	}
	var all [][]string
	for row, err := range rows.All {
		if err != nil {
			return nil, err
		}
		cells := make([]string, len(row))
		for i, v := range row {
			cells[i] = v.Text
		}
		all = append(all, cells)
	}
	return all, nil
}

func textArguments(texts []string) []any {
	args := make([]any, len(texts))
	for i, text := range texts {
		args[i] = text
	}
	return args
}

// firstCells returns the first value of each row of a query.
func firstCells(ctx context.Context, e engine, query string, args ...string) ([]string, error) {
	rows, err := texts(ctx, e, query, args...)
	var cells []string
	for _, row := range rows {
		cells = append(cells, row[0])
	}
	return cells, err
}

func number(text string) int {
	n, _ := strconv.Atoi(text) // the catalog's own numbers; NULL is 0
	return n
}

func (s *Session) count(ctx context.Context, table string) (int64, error) {
	rows, err := texts(ctx, s, "SELECT count(*) FROM "+table)
	if err != nil {
		return 0, err
	}
	return int64(number(rows[0][0])), nil
}
