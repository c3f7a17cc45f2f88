package testcontainers

import (
	"os"
	"testing"
)

func TestMain(m *testing.M) { os.Exit(Run(m)) }

func TestEachDatabaseIsEmpty(t *testing.T) {
	for range 2 {
		if err := execute(Postgres(t), "CREATE TABLE only_once (id integer)"); err != nil {
			t.Fatal(err)
		}
	}
}
