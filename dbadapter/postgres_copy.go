package dbadapter

import (
	"bufio"
	"context"
	"errors"
	"io"
	"iter"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
)

var copyEscapes = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`, "\t", `\t`)

func (e *postgresEngine) copyRows(ctx context.Context, table string, _ []csv.Column, rows iter.Seq2[[]csv.Field, error]) error {
	reader, writer := io.Pipe()
	written := make(chan error, 1)
	go func() {
		err := writeCopy(bufio.NewWriterSize(writer, 1<<16), rows)
		writer.CloseWithError(err)
		written <- err
	}()
	_, err := e.conn.CopyFrom(ctx, reader, "COPY "+table+" FROM STDIN")
	reader.Close()
	if own := <-written; own != nil && !errors.Is(own, io.ErrClosedPipe) {
		return own
	}
	return e.failure(ctx, err)
}

func writeCopy(w *bufio.Writer, rows iter.Seq2[[]csv.Field, error]) error {
	for row, err := range rows {
		if err != nil {
			return err
		}
		line := w.AvailableBuffer()
		for _, field := range row {
			if field.Null {
				line = append(line, "\\N\t"...)
			} else {
				line = append(append(line, copyEscapes.Replace(field.Text)...), '\t')
			}
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return w.Flush()
}
