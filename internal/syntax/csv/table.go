// Package csv reads CSV files as people save them, and writes results as CSV.
//
// A file is read twice, in constant memory: Open settles its layout and types, so that every fault
// shows before a row is loaded, and Rows then gives the values. Nothing is skipped or rewritten
// without a note, and what is ambiguous is an error that names the flag that settles it.
package csv

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

// Table is a CSV file that has been checked from end to end. It holds no open file.
type Table struct {
	Path string
	// Columns have names that differ even ignoring case. Only an empty file read with NoHeader has none.
	Columns  []Column
	RowCount int64
	// Notes say what was skipped, renamed or rewritten. Each starts with the path.
	Notes []string

	info      fs.FileInfo
	content   *atomic.Pointer[bytes.Reader] // once it is held
	codePage  source.CodePage
	layout    layout
	notations []notation // by column
	empty     []bool     // by column
	trims     bool       // whether values lose their padding
}

// IsEmpty reports whether a column has no value.
func (t *Table) IsEmpty(column int) bool { return t.empty[column] }

// Column is a column of a table.
type Column struct {
	Name string
	Kind Kind
}

// Field is a value in the normal form of its column's kind, or NULL. An empty field is NULL whether
// it is quoted or not, since many programs quote every field.
type Field struct {
	Text string
	Null bool
}

// Open checks the file at path, and settles its columns.
func Open(path string, opts Options) (*Table, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	t := &Table{Path: path, trims: !opts.AllText, content: new(atomic.Pointer[bytes.Reader])}
	notes := &notes{path: path}
	err := t.read(func(file io.ReaderAt) (err error) {
		if t.codePage, err = opts.CodePage.For(io.NewSectionReader(file, 0, t.info.Size())); err != nil {
			return source.PathError(path, err)
		}
		decoder, err := t.decode(file)
		if err != nil {
			return err
		}
		reopen := func() (io.Reader, error) { return t.decode(file) }
		s := &scanner{path: path, input: decoder, lookahead: &lookahead{reopen: reopen}}
		if t.layout, err = findLayout(s, opts, notes); err != nil {
			return err
		}
		rows, err := newRowReader(s, t.layout)
		if err != nil {
			return err
		}
		profiles, err := t.survey(rows, opts, notes)
		if err != nil {
			return err
		}
		if decoder.Guessed() {
			notes.add(0, source.GuessNote)
		} else if decoder.Overrode(opts.CodePage) {
			notes.add(0, "read as UTF-8, since all of it is valid UTF-8, and not as %s", opts.CodePage)
		}
		return t.settleColumns(rows.header, profiles, opts, notes)
	})
	if err != nil {
		return nil, err
	}
	t.Notes = notes.texts
	return t, nil
}

// Hold keeps the file in memory, so that Rows no longer depends on what becomes of it.
func (t *Table) Hold() error {
	content := make([]byte, t.info.Size())
	err := t.read(func(file io.ReaderAt) error {
		_, err := io.ReadFull(io.NewSectionReader(file, 0, t.info.Size()), content)
		return err
	})
	if err == nil {
		t.content.Store(bytes.NewReader(content))
	}
	return err
}

// read opens the file for one pass, which must find it as the first did.
func (t *Table) read(pass func(file io.ReaderAt) error) error {
	if held := t.content.Load(); held != nil {
		return pass(held)
	}
	file, info, err := source.Open(t.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%s: CSV is read twice, so it must come from a file, not a pipe", t.Path)
	}
	if t.info == nil {
		t.info = info
	}
	unchanged := func() error {
		now, err := file.Stat()
		if err == nil && (now.Size() != t.info.Size() || !now.ModTime().Equal(t.info.ModTime())) {
			return t.errChanged()
		}
		return err
	}
	if err := unchanged(); err != nil {
		return err
	}
	if err := pass(file); err != nil {
		return err
	}
	return unchanged()
}

// decode returns the file's text from its start.
func (t *Table) decode(file io.ReaderAt) (*source.Decoder, error) {
	return source.NewDecoder(t.Path, io.NewSectionReader(file, 0, t.info.Size()), t.codePage)
}

func (t *Table) errChanged() error {
	return fmt.Errorf("%s: the file changed while it was being read", t.Path)
}

func (t *Table) value(c cell) string {
	if t.trims {
		return c.trimmed()
	}
	return c.text
}

// survey counts the rows, and makes a profile of each column.
func (t *Table) survey(rows *rowReader, opts Options, notes *notes) ([]profile, error) {
	var (
		profiles []profile
		padded   tally
	)
	for {
		more, err := rows.nextRow()
		if err != nil {
			return nil, err
		}
		if !more {
			break
		}
		for len(profiles) < len(rows.cells) {
			profiles = append(profiles, newProfile(opts))
		}
		t.RowCount++
		for i, c := range rows.cells {
			text := t.value(c)
			if len(text) < len(c.text) {
				padded.add(rows.line)
			}
			if text != "" {
				profiles[i].observe(rows.line, text)
			}
		}
	}
	rows.report(notes)
	notes.addTally(padded, "trimmed the spaces around %s; --text keeps them", "value")
	return profiles, nil
}

func (t *Table) settleColumns(header record, profiles []profile, opts Options, notes *notes) error {
	count, named := len(profiles), filled(header.cells)
	if header.cells != nil {
		for count > named && profiles[count-1].values == 0 {
			count--
		}
		count = max(count, named)
		if extra := max(len(profiles), len(header.cells)) - count; extra > 0 {
			notes.add(header.line, "left out %s at the end, with no name and no values", plural(extra, "column"))
		}
		if i := slices.IndexFunc(header.cells, isValue); i >= 0 {
			notes.add(header.line, "took this line for the header although it has %.40q; if it is data, give --no-header",
				header.cells[i].trimmed())
		}
	}
	profiles = append(profiles, make([]profile, max(0, count-len(profiles)))...)
	typing := typing{opts: opts, notes: notes, usualMark: usualMark(profiles, t.layout.delimiter)}
	for i, name := range columnNames(header, count, notes) {
		kind, notation, err := typing.settle(name, profiles[i])
		if err != nil {
			return err
		}
		t.Columns, t.notations = append(t.Columns, Column{name, kind}), append(t.notations, notation)
		t.empty = append(t.empty, profiles[i].values == 0)
	}
	return nil
}

// Rows reads the file again, and gives a field for each column of each row. The slice is
// overwritten by the next row; its strings may be kept. An error, if any, comes last.
func (t *Table) Rows() iter.Seq2[[]Field, error] {
	return func(yield func([]Field, error) bool) {
		stopped := false
		err := t.read(func(file io.ReaderAt) error {
			decoder, err := t.decode(file)
			if err != nil {
				return err
			}
			rows, err := newRowReader(&scanner{path: t.Path, input: decoder}, t.layout)
			if err != nil {
				return err
			}
			fields := make([]Field, len(t.Columns))
			for !stopped {
				if more, err := rows.nextRow(); !more {
					return err
				}
				if !t.convert(rows.cells, fields) {
					return t.errChanged()
				}
				stopped = !yield(fields, nil)
			}
			return nil
		})
		if err != nil && !stopped {
			yield(nil, err)
		}
	}
}

// convert fills fields, and reports whether the cells are like those that Open saw.
func (t *Table) convert(cells []cell, fields []Field) bool {
	if len(cells) < len(fields) {
		return false
	}
	for i, notation := range t.notations {
		text, ok := t.value(cells[i]), true
		if notation != verbatim && text != "" {
			text, ok = notation.normalise(text)
		}
		if !ok {
			return false
		}
		fields[i] = Field{Text: text, Null: text == ""}
	}
	return true
}
