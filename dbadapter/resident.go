package dbadapter

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// MakeResident returns some files, at least one, as resident ones. It returns nil where the connections are an application's.
func (db *DB) MakeResident(files []catalog.File) *catalog.Resident {
	const idle = 8
	if db.borrowed {
		return nil
	}
	db.pool.SetMaxIdleConns(idle)
	if db.postgres { // nothing vacuums a temporary table, so an old one holds back the whole database's freezing
		db.pool.SetConnMaxLifetime(time.Hour)
	}
	r, id := &catalog.Resident{Files: files, Tables: map[*csv.Table]string{}}, rand.Text()
	for i, f := range files {
		r.Tables[f.Table] = fmt.Sprintf("rewrite_sql_%s_%d", id, i)
	}
	return r
}

// UseResident lets Stage read resident files from their tables, which it fills if the connection has none yet. It comes
// before Begin, in a session that commits nothing.
func (s *Session) UseResident(ctx context.Context, r *catalog.Resident, _ private.Token) error {
	if r == nil {
		return nil
	}
	if err := s.Begin(ctx); err != nil { // only this waits for a writer's lock; the next Begin ends it
		return err
	}
	if isOurs, err := s.ownsServerSession(ctx); !isOurs {
		return err
	}
	find := "SELECT 1 FROM sqlite_temp_master WHERE name = $1"
	if s.db.postgres {
		find = "SELECT 1 FROM pg_catalog.pg_class WHERE relname = $1 AND relnamespace = pg_catalog.pg_my_temp_schema()"
	}
	found, err := texts(ctx, s, find, r.Tables[r.Files[0].Table])
	if err == nil && len(found) == 0 {
		err = s.fillResident(ctx, r)
	}
	s.resident = r.Tables
	return err
}

// ownsServerSession reports whether no pooler stands in between. One makes up the process number that it tells a client.
func (s *Session) ownsServerSession(ctx context.Context) (bool, error) {
	e, isPostgres := s.engine.(*postgresEngine)
	if !isPostgres {
		return true, nil
	}
	rows, err := texts(ctx, s, "SELECT pg_catalog.pg_backend_pid()")
	return err == nil && rows[0][0] == strconv.FormatUint(uint64(e.conn.PID()), 10), err
}

func (s *Session) fillResident(ctx context.Context, r *catalog.Resident) error {
	for _, f := range r.Files {
		renamed, _ := withoutSystemNames(f)
		table := sqlgen.Identifier(r.Tables[f.Table])
		_, err := s.exec(ctx, "CREATE TEMP TABLE "+table+s.columnsOf(renamed))
		if err == nil {
			err = s.fill(ctx, table, f)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", f.Path, err)
		}
	}
	return s.Commit(ctx)
}
