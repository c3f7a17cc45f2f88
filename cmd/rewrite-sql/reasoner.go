package main

import (
	"context"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func (f *flags) readRules(paths []string) (*rewritesql.Rules, error) {
	expectRules(paths)
	return rewritesql.ReadEncodedRules(f.options.Encoding, paths...)
}

// settings returns the library's options, with messages going to the log.
func (a *app) settings() rewritesql.Options {
	options := a.options
	options.Note = func(text string) { a.log.print(levelNote, text) }
	options.Caution = func(text string) { a.log.print(levelWarning, text) }
	options.Progress = a.log.progress
	if !a.strict {
		options.Warn = func(incomplete *rewritesql.IncompleteError) { a.log.print(levelWarning, incomplete.Error()) }
	}
	return options
}

// withReasoner reads the rules, opens the database, and binds the two.
func (a *app) withReasoner(ctx context.Context, paths []string, use func(*rewritesql.Reasoner) error) error {
	rules, err := a.readRules(paths)
	if err != nil {
		return err
	}
	return a.withDB(ctx, func(db *rewritesql.DB) error { return a.withBound(ctx, rules, db, use) })
}

// withOfflineReasoner is withReasoner with no database, for a command that only prints.
func (a *app) withOfflineReasoner(ctx context.Context, paths []string, use func(*rewritesql.Reasoner) error) error {
	rules, err := a.readRules(paths)
	if err != nil {
		return err
	}
	return a.withBound(ctx, rules, nil, use)
}

func (a *app) withBound(ctx context.Context, rules *rewritesql.Rules, db *rewritesql.DB, use func(*rewritesql.Reasoner) error) error {
	reasoner, err := rewritesql.Prepare(ctx, rules, db, a.settings())
	if err != nil {
		if db != nil && a.db == "" && a.options.Data == nil && a.options.Mappings != nil {
			a.log.print(levelNote, "there is no --db or --data, so the mapping finds no tables")
		}
		return err
	}
	return use(reasoner)
}

func (a *app) withDB(ctx context.Context, use func(*rewritesql.DB) error) error {
	db, err := rewritesql.Open(ctx, a.db)
	if err != nil {
		return err
	}
	defer db.Close()
	if a.wait {
		return use(db.Waiting())
	}
	return use(db)
}

// noteIfInMemory is for a command that writes to the database.
func (a *app) noteIfInMemory() {
	if a.db == "" {
		a.log.print(levelNote, "there is no --db, so this goes into a database in memory, and is gone when the command ends")
	}
}
