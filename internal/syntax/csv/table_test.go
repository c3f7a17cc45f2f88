package csv

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func save(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// values returns the rows, with ∅ for NULL.
func values(t testing.TB, table *Table) [][]string {
	t.Helper()
	var rows [][]string
	for fields, err := range table.Rows() {
		if err != nil {
			t.Fatal(err)
		}
		row := make([]string, len(fields))
		for i, f := range fields {
			if row[i] = f.Text; f.Null {
				row[i] = "∅"
			}
		}
		rows = append(rows, row)
	}
	if int64(len(rows)) != table.RowCount {
		t.Fatalf("%d rows, but RowCount is %d", len(rows), table.RowCount)
	}
	return rows
}

var readings = []struct {
	text string
	opts Options
	want string
	note string // empty if there must be none
}{
	{"a,b\n1,\"x, \"\"y\"\"\"\n-2,\"\"", Options{}, `[{a integer} {b text}] [[1 x, "y"] [-2 ∅]]`, ""},
	{"\uFEFFa\tb\r1\t5\" x\r", Options{}, `[{a integer} {b text}] [[1 5" x]]`, ""},
	{"a|b\nx|y\n", Options{}, "[{a text} {b text}] [[x y]]", ""},
	{"a\nZo\xEB\n", Options{}, "[{a text}] [[Zoë]]", "Windows-1252"},
	{"sep=;\na;b\nx,1;y\n", Options{}, "[{a text} {b text}] [[x,1 y]]", ":1: skipped the line"},
	{"a,b\r\n\"x\r\ny\",z", Options{}, "[{a text} {b text}] [[x\ny z]]", "became LF"},
	{"a,b\n\"x\r\ny\",z\n", Options{}, "[{a text} {b text}] [[x\r\ny z]]", ""},
	{"a,b\n", Options{}, "[{a text} {b text}] []", ""},

	{"Staff list\n\na;b\nx;y\n", Options{}, "[{a text} {b text}] [[x y]]", `:1: skipped the title "Staff list"`},
	{"Staff,,\na,b,c\nx,y,z\n", Options{}, "[{a text} {b text} {c text}] [[x y z]]", "skipped the title"},
	{"\"x\n1,2,3\na,b\nx,y\n", Options{Skip: 2}, "[{a text} {b text}] [[x y]]", ""},
	{"a,b\n\nx,y\n,\n", Options{}, "[{a text} {b text}] [[x y]]", ":2: skipped 2 empty rows"},
	{"a,b\n1,2\n\uFEFFa,b\n3,4\n", Options{}, "[{a integer} {b integer}] [[1 2] [3 4]]", ":3: skipped 1 row with the header"},
	{"a\nb\na\n\"\"\n", Options{}, "[{a text}] [[b] [a] [∅]]", ""},
	{" a ,A,,a_2\nw,x,y,z\n", Options{}, "[{a text} {A_3 text} {c3 text} {a_2 text}] [[w x y z]]", "repeats the name"},
	{"a,b,\nx,y,\n", Options{}, "[{a text} {b text}] [[x y]]", "left out 1 column"},
	{"a, b\n1 , \" x\"\n", Options{}, "[{a integer} {b text}] [[1  x]]", "trimmed"},
	{"x,1\ny,2\n", Options{}, "[{x text} {1 integer}] [[y 2]]", "--no-header"},

	{"x\nx\na;b\n", Options{NoHeader: true}, "[{c1 text}] [[x] [x] [a;b]]", ""},
	{"x,\nx,1.0\ny,0.7", Options{NoHeader: true}, "[{c1 text} {c2 decimal}] [[x ∅] [x 1.0] [y 0.7]]", ""},
	{"1,5;2\n2,5;3\n", Options{NoHeader: true}, "[{c1 decimal} {c2 integer}] [[1.5 2] [2.5 3]]", "';'"},
	{"", Options{NoHeader: true}, "[] []", ""},

	{"a,b,c,d\n007,+1,9223372036854775808,-0\n", Options{}, "[{a text} {b text} {c text} {d text}] [[007 +1 9223372036854775808 -0]]", ""},
	{"a,b,c\n12.50,12.50,1\n3.25,3.5,1.234\n", Options{}, "[{a fixed decimal} {b text} {c decimal}] [[12.50 12.50 1] [3.25 3.5 1.234]]", ""},
	{"a,b\n9007199254740993,9007199254740993\n1,0.5\n", Options{}, "[{a integer} {b decimal}] [[9007199254740993 9007199254740993] [1 0.5]]", ""},
	{"a\nn/a\n1\n2\n", Options{}, "[{a text}] [[n/a] [1] [2]]", `:2: column "a" stays text`},
	{"a;b\n1.234,50;1,234\n", Options{}, "[{a fixed decimal} {b decimal}] [[1234.50 1.234]]", "read as 1234.50"},
	{"a\n\"1,234\"\n", Options{Decimal: Point}, "[{a integer}] [[1234]]", "read as 1234"},
	{"a\n1,5\n2,5\n", Options{Decimal: Comma}, "[{a decimal}] [[1.5] [2.5]]", "read as 1.5"},
	{"a\n192.168.100.200\n", Options{}, "[{a text}] [[192.168.100.200]]", "stays text"},
	{"a,b\n 1,01/02/2024\n", Options{AllText: true}, "[{a text} {b text}] [[ 1 01/02/2024]]", ""},

	{"a,b,c\n2024-02-29,2023-02-29,1/2/03\n", Options{}, "[{a date} {b text} {c text}] [[2024-02-29 2023-02-29 1/2/03]]", ""},
	{"a\n1.2.2024\n13.2.2024\n3 Mar 2024\n", Options{}, "[{a date}] [[2024-02-01] [2024-02-13] [2024-03-03]]", "read as 2024-02-01"},
	{"a\n01/02/2024\n", Options{Dates: MonthFirst}, "[{a date}] [[2024-01-02]]", "read as"},
	{"a\n01/02/2024\n", Options{Dates: DatesAsText}, "[{a text}] [[01/02/2024]]", ""},
}

func TestOpen(t *testing.T) {
	for _, c := range readings {
		table, err := Open(save(t, "t.csv", c.text), c.opts)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		if got := fmt.Sprint(table.Columns, values(t, table)); got != c.want {
			t.Errorf("%q\n got %s\nwant %s", c.text, got, c.want)
		}
		if notes := strings.Join(table.Notes, "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%q: the notes are %q, want %q", c.text, notes, c.note)
		}
	}
}

func TestWhatIsAmbiguousOrBrokenIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"a\n01/01/2024\n01/02/2024\n": `t.csv:3: "01/02/2024" in column "a" could be 2024-02-01 or 2024-01-02: settle it with --dates`,
		"a\n\"1,234\"\n":              `t.csv:2: "1,234" in column "a" could be 1234 or 1.234: settle it with --decimal`,
		"a;b\n1.234;x\n":              "--decimal",
		"a,b;c\nx,y;z\n":              "--delimiter",
		"a,b\n\"x\ny\",z\nw\n":        `t.csv:4: "w" has 1 field, but the header on line 1 has 2`,
		"a,b\nx,y\n1,5,\n":            `t.csv:3: "1,5," has 3 fields`,
		"a\n1,5\n2,5\n3,5\n":          `t.csv:2: "1,5" has 2 fields`,
		"name,\nann,x\nbob,y\n":       "could be a title or the header",
		"tags\na|b\nc|d\n":            "could be a title or the header",
		"Staff list\n\nname\nann\n":   "--skip 2",
		"a,b\nx,\"y\n":                "t.csv:2: the quote that opens",
		"a,b\nx,\"y\"z\n":             "t.csv:2: text follows the closing quote",
		"\n":                          "the file is empty",

		strings.Repeat("a,", maxColumns): "limit of 16384 fields",
	} {
		if _, err := Open(save(t, "t.csv", text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %s", text, err, want)
		}
	}
	for flag, opts := range map[string]Options{
		"--delimiter": {Delimiter: `"`}, "--decimal": {Decimal: "."}, "--dates": {Dates: "ymd"}, "--skip": {Skip: 9},
	} {
		if _, err := Open(save(t, "t.csv", "a\n"), opts); err == nil || !strings.Contains(err.Error(), flag) {
			t.Errorf("%+v: got %v, want %s", opts, err, flag)
		}
	}
}

func TestRowsMayStraddleChunksAnywhere(t *testing.T) {
	const row = "\"a\"\"\r\nb\" ,é\r\n"
	for shift := range len(row) + 1 {
		long := strings.Repeat("x", 2*chunkSize-len(row)-shift)
		table, err := Open(save(t, "t.csv", "p,q\r\n"+long+",y\r\n"+strings.Repeat(row, 3)), Options{})
		if err != nil {
			t.Fatal(err)
		}
		want := "[[" + long + " y]" + strings.Repeat(" [a\"\nb é]", 3) + "]"
		if fmt.Sprint(values(t, table)) != want || len(table.Notes) != 1 {
			t.Fatalf("shift %d: the rows differ; notes %q", shift, table.Notes)
		}
	}
}

func TestAFileThatChangesIsRefused(t *testing.T) {
	table, err := Open(save(t, "t.csv", "a\n1\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(table.Path, []byte("a\none\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, err = range table.Rows() {
		break
	}
	if err == nil || !strings.Contains(err.Error(), "changed") {
		t.Errorf("got %v", err)
	}
}

func FuzzOpen(f *testing.F) {
	for _, c := range readings {
		f.Add(c.text, c.opts.NoHeader, uint8(c.opts.Skip))
	}
	f.Fuzz(func(t *testing.T, text string, noHeader bool, skip uint8) {
		table, err := Open(save(t, "t.csv", text), Options{NoHeader: noHeader, Skip: int(skip % 4)})
		if err != nil {
			return
		}
		values(t, table)
		seen := map[string]bool{"": true}
		for _, c := range table.Columns {
			if seen[strings.ToLower(c.Name)] {
				t.Fatalf("the columns are %v", table.Columns)
			}
			seen[strings.ToLower(c.Name)] = true
		}
	})
}
