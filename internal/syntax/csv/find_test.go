package csv

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestFind(t *testing.T) {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	for _, name := range []string{"Cafe\u0301 A.CSV", "b.tsv", "._b.csv", "c.txt"} {
		if err := os.WriteFile(in(name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	got, err := Find(dir, in("b.tsv"), in("c.txt"))
	want := []File{{"café a", in("Cafe\u0301 A.CSV")}, {"b", in("b.tsv")}, {"c", in("c.txt")}}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	for path, want := range map[string]string{
		save(t, "B.csv", ""): `would both be the table "b"`,
		t.TempDir():          "no .csv or .tsv file",
		in("none"):           "no such file",
	} {
		if _, err := Find(dir, path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
