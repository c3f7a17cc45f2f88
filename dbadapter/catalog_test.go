package dbadapter

import (
	"errors"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/sqlgen"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

func sessionOn(t *testing.T, address string) *Session {
	t.Helper()
	db, err := Open(t.Context(), address, true)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	s, err := db.Session(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// trustCase makes a table t, and says what may be trusted of its first column.
type trustCase struct {
	name, setup  string
	notNull, key bool
}

func (c trustCase) check(t *testing.T, s *Session, schema string) {
	t.Helper()
	defer s.rollback()
	err := errors.Join(s.Begin(t.Context()), s.Exec(t.Context(), sqlgen.Statement{SQL: c.setup}))
	var tables []*catalog.Table
	if err == nil {
		tables, err = s.describeTables(t.Context(), []catalog.TableName{{Schema: schema, Name: "t"}})
	}
	if err != nil {
		t.Fatalf("%s: %v", c.name, err)
	}
	notNull, key := tables[0].Columns[0].NotNull, len(tables[0].Keys) > 0
	if notNull != c.notNull || key != c.key {
		t.Errorf("%s: got NOT NULL %v and key %v, want %v and %v", c.name, notNull, key, c.notNull, c.key)
	}
}

func TestTrustedConstraintsInPostgres(t *testing.T) {
	const (
		parent      = "CREATE TABLE t (a int PRIMARY KEY); CREATE TABLE child () INHERITS (t);"
		partitioned = "CREATE TABLE t (a int NOT NULL) PARTITION BY LIST (a);"
		server      = "CREATE FOREIGN DATA WRAPPER none_at_all; CREATE SERVER far FOREIGN DATA WRAPPER none_at_all;"
	)
	s := sessionOn(t, testcontainers.Postgres(t))
	cases := []trustCase{
		{"primary key", "CREATE TABLE t (a varchar(9) PRIMARY KEY)", true, true},
		{"child", parent, true, false},
		{"foreign grandchild", parent + server + "CREATE FOREIGN TABLE f () INHERITS (child) SERVER far", false, false},
		{"foreign table", server + "CREATE FOREIGN TABLE t (a int NOT NULL) SERVER far", false, false},
		{"partition", partitioned + "CREATE TABLE p PARTITION OF t DEFAULT; CREATE UNIQUE INDEX ON t (a)", true, true},
		{"foreign partition", partitioned + server + "CREATE FOREIGN TABLE f PARTITION OF t DEFAULT SERVER far", false, false},
		{"invalid index", partitioned + "CREATE TABLE p PARTITION OF t DEFAULT; CREATE UNIQUE INDEX ON ONLY t (a)", true, false},
		{"deferrable key", "CREATE TABLE t (a int PRIMARY KEY DEFERRABLE)", true, false},
		{"partial index", "CREATE TABLE t (a int); CREATE UNIQUE INDEX ON t (a) WHERE a > 0", false, false},
		{"collated index", `CREATE TABLE t (a text); CREATE UNIQUE INDEX ON t (a COLLATE "C")`, false, true},
		{"another equality", "CREATE TABLE t (a char(3)); CREATE UNIQUE INDEX ON t (a bpchar_pattern_ops)", false, false},
		{"domain", "CREATE DOMAIN d AS int NOT NULL; CREATE TABLE t (a d UNIQUE)", false, true},
		{"view", "CREATE TABLE u (a int PRIMARY KEY); CREATE VIEW t AS SELECT a FROM u", false, false},
	}
	version, err := texts(t.Context(), s, "SHOW server_version_num")
	if err != nil {
		t.Fatal(err)
	}
	if number(version[0][0]) < 180000 {
		cases = append(cases, trustCase{"nullable child", parent + "ALTER TABLE child ALTER a DROP NOT NULL", false, false})
	} else {
		cases = append(cases, trustCase{"not valid", "CREATE TABLE t (a int); ALTER TABLE t ADD NOT NULL a NOT VALID", false, false})
	}
	for _, c := range cases {
		c.check(t, s, "public")
	}
}

func TestTrustedConstraintsInSQLite(t *testing.T) {
	s := sessionOn(t, filepath.Join(t.TempDir(), "own.db"))
	for _, c := range []trustCase{
		{"primary key", "CREATE TABLE t (a text PRIMARY KEY)", false, true},
		{"without rowid", "CREATE TABLE t (a text PRIMARY KEY) WITHOUT ROWID", true, true},
		{"partial index", "CREATE TABLE t (a int NOT NULL); CREATE UNIQUE INDEX i ON t (a) WHERE a > 0", true, false},
		{"view", "CREATE TABLE u (a int NOT NULL PRIMARY KEY); CREATE VIEW t AS SELECT a FROM u", false, false},
		{"virtual table", "CREATE VIRTUAL TABLE t USING fts4(a NOT NULL PRIMARY KEY)", false, false},
	} {
		c.check(t, s, "main")
	}
}

func TestErrorsAreToldByTheirCode(t *testing.T) {
	s := sessionOn(t, testcontainers.Postgres(t))
	for _, c := range []struct {
		code, message string
		tooLong       bool
	}{
		{"54000", "Größe 9000 der Indexzeile überschreitet das Maximum", true},
		{"22001", "index row size 9000 exceeds the maximum", false},
	} {
		_, err := s.exec(t.Context(), fmt.Sprintf("DO $$ BEGIN RAISE '%s' USING ERRCODE = '%s'; END $$", c.message, c.code))
		if err == nil || errors.Is(err, ErrTooLong) != c.tooLong {
			t.Errorf("%s: got %v, want too long: %v", c.code, err, c.tooLong)
		}
	}
}
