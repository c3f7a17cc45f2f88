// Package testcontainers gives a test a real, throwaway PostgreSQL database, without Docker.
//
// It uses the server that REWRITE_SQL_TEST_POSTGRES names, or else starts one on loopback from the
// installed binaries. With neither, the test is skipped, or fails if CI is true.
package testcontainers

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
)

// Run runs a package's tests, then stops the servers that they started. Call it from TestMain.
func Run(m *testing.M) int {
	defer stopAll()
	return m.Run()
}

var sharedServer = sync.OnceValues(func() (string, error) {
	if server := os.Getenv("REWRITE_SQL_TEST_POSTGRES"); server != "" {
		return server, nil
	}
	s, err := startServer()
	if err != nil {
		return "", err
	}
	return s.url(), nil
})

// Postgres returns the URL of a new, empty database, which is dropped when the test ends.
func Postgres(t testing.TB) string {
	t.Helper()
	server, err := sharedServer()
	if errors.Is(err, errNotInstalled) && os.Getenv("CI") != "true" {
		skipLoudly(t, "install PostgreSQL, or set REWRITE_SQL_TEST_POSTGRES to a server's URL")
	}
	if err != nil {
		t.Fatal(err)
	}
	return createDatabase(t, server, newName(), quickestStrategy())
}

// quickestStrategy returns the option of CREATE DATABASE for the shared server. To copy files takes a third of the
// time that PostgreSQL 15's default does, if the checkpoints that it forces need not wait for the disk.
var quickestStrategy = sync.OnceValue(func() string {
	const check = `DO $$ BEGIN
		ASSERT CAST(current_setting('server_version_num') AS integer) >= 150000 AND current_setting('fsync') = 'off';
	END $$`
	if server, _ := sharedServer(); execute(server, check) != nil {
		return ""
	}
	return " STRATEGY FILE_COPY"
})

func newName() string { return "rewrite_sql_test_" + strings.ToLower(rand.Text()[:12]) }

// skipLoudly also writes to standard error, since go test shows no reason for a skip without -v.
func skipLoudly(t testing.TB, remedy string) {
	t.Helper()
	fmt.Fprintf(os.Stderr, "SKIPPED %s: %s\n", t.Name(), remedy)
	t.Skip(remedy)
}

func createDatabase(t testing.TB, server, name, options string) string {
	t.Helper()
	address, err := url.Parse(server)
	if err != nil {
		t.Fatal("the test server's address is not a postgres:// URL")
	}
	if err := execute(server, "CREATE DATABASE "+name+options); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := execute(server, "DROP DATABASE "+name+" WITH (FORCE)"); err != nil {
			t.Error(err)
		}
	})
	address.Path = "/" + name
	return address.String()
}

func execute(database string, statements ...string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, database)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	for _, statement := range statements {
		if _, err := conn.Exec(ctx, statement); err != nil {
			return fmt.Errorf("%s: %w", statement, err)
		}
	}
	return nil
}
