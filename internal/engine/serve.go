package engine

import (
	"context"
	"errors"
	"net"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/endpoint"
)

// ServeOptions limit what clients can ask.
type ServeOptions = endpoint.Options

// Origin returns an origin as ServeOptions must have it.
func Origin(text string) (string, error) { return endpoint.Origin(text) }

// Ready does all that can fail before Serve answers a query.
func (e *Engine) Ready(ctx context.Context) error {
	if e.db == nil {
		return errNoDatabase
	}
	if err := e.holdFiles(ctx); err != nil {
		return err
	}
	if e.options.Warn == nil { // else Serve tells it
		if err := e.reportAll(ctx); err != nil {
			return err
		}
	}
	return e.Saturate(ctx)
}

// Serve answers SPARQL until the context ends, and closes the listener.
func (e *Engine) Serve(ctx context.Context, listener net.Listener, options ServeOptions) error {
	err := e.Ready(ctx)
	if err == nil && e.options.Warn != nil { // else Ready has looked
		err = e.reportAll(ctx)
	}
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	options.UnionDefaultGraph = !e.options.W3C
	return endpoint.Serve(ctx, listener, backend{e, e.vocabulary()}, options)
}

// holdFiles reads the CSV files for good, and loads them into one connection.
func (e *Engine) holdFiles(ctx context.Context) error {
	files := slices.DeleteFunc(e.binding.OpenFiles(), func(f catalog.File) bool { return len(f.Columns) == 0 })
	if len(files) == 0 || e.resident.Load() != nil {
		return nil
	}
	for _, f := range files {
		if err := f.Hold(); err != nil {
			return err
		}
	}
	e.resident.Store(e.db.MakeResident(files))
	session, err := e.begin(ctx)
	if err == nil {
		session.Close()
	}
	return err
}

// reportAll reports the gaps that can matter to any query on the data as it is now.
func (e *Engine) reportAll(ctx context.Context) error {
	whole, err := e.problem(ctx, task{})
	if err != nil {
		return err
	}
	e.addBound(ctx, whole)
	return e.reportNow(ctx, whole, Query{})
}
