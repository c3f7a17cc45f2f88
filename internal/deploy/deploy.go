// Package deploy describes, as plain data, the database in which views and printed SQL are to run.
package deploy

import "github.com/rewritesql/rewrite-sql/internal/private"

// Site is what a database was like when SQL was written for it. The zero Site is an unknown database.
type Site struct {
	// Settings are those of PostgreSQL that decide what the text of a query means.
	Settings []Setting
	// Views are the target's views that are there already.
	Views []View
}

// Setting is a setting of a session. Only one that is a list has other than one value.
type Setting struct {
	Name   string
	Values []string
}

// View is a view of ours that is installed.
type View struct {
	// Name comes after the target's.
	Name            string
	SecurityInvoker bool
	// Triggers has the statements that make the user's triggers. It is set only for SQLite, where SQL
	// cannot copy them.
	Triggers []string
}

// Options say how views are installed.
type Options struct {
	// SecurityInvoker has a view read its tables with the rights of its reader, and not of its owner.
	SecurityInvoker bool
	// DropOthers drops the target's views that are not among those installed.
	DropOthers bool
	_          private.Token
}
