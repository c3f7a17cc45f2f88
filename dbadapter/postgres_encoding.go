package dbadapter

import (
	"context"
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/rewritesql/rewrite-sql/internal/charset"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/private"
)

// untranslatableCharacter is the SQLSTATE of text that the database's encoding cannot hold.
const untranslatableCharacter = "22P05"

func serverEncoding(conn *pgconn.PgConn) string { return conn.ParameterStatus("server_encoding") }

// checkEncoding refuses a database in which equal text need not be equal bytes.
func checkEncoding(conn *pgconn.PgConn) error {
	if serverEncoding(conn) == "SQL_ASCII" {
		return errors.New("the database has the encoding SQL_ASCII, which does not say what characters its bytes stand for: " +
			"restore a dump of it into a database made with ENCODING 'UTF8'")
	}
	return nil
}

// speakUTF8 is for an application's connection, which by default has the database's encoding.
func (s *Session) speakUTF8(ctx context.Context) error {
	e, ok := s.engine.(*postgresEngine)
	if !ok || e.conn.ParameterStatus("client_encoding") == "UTF8" {
		return nil
	}
	s.ownEncoding = e.conn.ParameterStatus("client_encoding")
	_, err := s.exec(ctx, "SET client_encoding = 'UTF8'")
	return err
}

// restoreEncoding undoes speakUTF8, and reports whether the connection is as it was.
func (s *Session) restoreEncoding() bool {
	if s.ownEncoding == "" {
		return true
	}
	ctx, cancel := cleanupContext()
	defer cancel()
	_, err := s.exec(ctx, "SET client_encoding = "+s.dialect.Quote(s.ownEncoding))
	s.ownEncoding = ""
	return err == nil
}

// Charset returns the characters that the database can hold.
func (db *DB) Charset(ctx context.Context, _ private.Token) (charset.Set, error) {
	if !db.postgres {
		return nil, nil
	}
	s, err := db.Session(ctx)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return charset.Of(serverEncoding(s.engine.(*postgresEngine).conn)), nil
}

// commentOrQuoted matches a comment, or a string or name, in which there can be none. It takes no
// notice of dollar quotes: in generated SQL those hold code, with comments of its own.
var commentOrQuoted = lazy.NewRegexp(`(?s)--[^\n]*|/\*.*?\*/|\b[Ee]'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"`)

// sendable returns a statement as the server can take it. It would refuse a character that its
// encoding lacks even in a comment, and ours quote the rules and the names of their files.
func (e *postgresEngine) sendable(statement string) string {
	if serverEncoding(e.conn) == "UTF8" {
		return statement
	}
	return commentOrQuoted.ReplaceAllStringFunc(statement, func(text string) string {
		if !strings.HasPrefix(text, "--") && !strings.HasPrefix(text, "/*") {
			return text
		}
		return e.legible(text)
	})
}

// storable returns a message with a question mark for whatever the database may not be able to hold.
func (s *Session) storable(message string) string {
	message = strings.ToValidUTF8(message, "?")
	if e, ok := s.engine.(*postgresEngine); ok && serverEncoding(e.conn) != "UTF8" {
		return e.legible(message)
	}
	return message
}

// legible keeps ASCII, and the other characters of an encoding with one byte for each.
func (e *postgresEngine) legible(text string) string {
	others := charset.Of(serverEncoding(e.conn))
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII && !slices.Contains(others, r) {
			return '?'
		}
		return r
	}, text)
}
