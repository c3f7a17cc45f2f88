//go:build unix

package main

import (
	"bytes"
	"database/sql"
	"encoding/csv"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var onlyMeetings = flag.String("meetings", "", "run only the rows of TestValues whose names match")

// meeting is a row of the matrix: two columns, and which of their values are equal.
type meeting struct {
	// name is fit for a table and a predicate.
	name string
	// setup runs first in PostgreSQL, to make a type or load an extension.
	setup       string
	left, right column
	// equal lists the pairs of equal values by their numbers, which start at 1: "1=1 2=1".
	equal string
	// constants has, for constants in DLGP, the numbers of the left values that they match: "1 2".
	constants map[string]string
	// printed, if set, is what facts prints for the left values.
	printed []string
	// notFrom lists the sources that cannot give the left values their type, as a file cannot for citext.
	notFrom []source
	// since is the first version of PostgreSQL in which the values meet so.
	since int
}

// column has a declared type for each engine on which its meeting is tried, and values in SQL.
type column struct {
	postgres, sqlite string
	values           []string
}

func (c column) declared(engine string) string {
	if engine == "postgres" {
		return c.postgres
	}
	return c.sqlite
}

// source is where the left values come from. A file and facts hold them as they were printed.
type source string

const (
	fromTable   source = "table"
	fromView    source = "view"
	fromMapping source = "mapping"
	fromFile    source = "file"
	fromFacts   source = "facts"
)

// The command runs under one set of unusual settings, and readers of its views and scripts under another.
var (
	writerSettings = map[string]string{
		"TimeZone": "Asia/Kathmandu", "DateStyle": "German,DMY", "IntervalStyle": "sql_standard",
		"extra_float_digits": "-10", "bytea_output": "escape",
	}
	readerSettings = map[string]string{
		"TimeZone": "America/St_Johns", "DateStyle": "SQL,MDY", "IntervalStyle": "postgres_verbose",
		"extra_float_digits": "-14", "bytea_output": "escape", "search_path": "pg_catalog",
	}
)

// TestValues checks that equal values meet, and no others, whatever the engine, the way, the source and
// the session's settings, and that a printed value matches itself when it is given back.
func TestValues(t *testing.T) {
	t.Parallel()
	isChosen := regexp.MustCompile(*onlyMeetings).MatchString
	for _, engine := range []string{"sqlite", "postgres"} {
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			m := &matrix{database: newDatabase(t, engine), folder: t.TempDir(), want: map[string]string{}}
			for _, row := range slices.Concat(numberMeetings, textMeetings, timeMeetings, otherMeetings) {
				if isChosen(row.name) && m.version >= row.since && row.left.declared(engine) != "" && row.right.declared(engine) != "" {
					m.meetings = append(m.meetings, row)
				}
			}
			if m.meetings == nil {
				t.Skip("no row is for this engine")
			}
			m.createTables(t, engine)
			m.writeRules(t, m.printValues(t))
			for _, way := range []struct {
				name string
				rows func(*testing.T) []string
			}{
				{"query", m.byQuery}, {"view", m.byView}, {"script", m.byScript}, {"materialize", m.byMaterialize},
			} {
				t.Run(way.name, func(t *testing.T) { m.compare(t, way.rows(t)) })
			}
		})
	}
}

// matrix is the meetings of one engine. Its rules derive found(Check, I, J).
type matrix struct {
	*database
	meetings []meeting
	folder   string
	rules    strings.Builder
	// want has the pairs that each check should find.
	want map[string]string
}

func (m *matrix) createTables(t *testing.T, engine string) {
	t.Helper()
	var statements []string
	for _, row := range m.meetings {
		if m.postgres && row.setup != "" {
			statements = append(statements, row.setup)
		}
		for side, c := range map[string]column{"table": row.left, "right": row.right} {
			table := row.name + "_" + side
			statements = append(statements, fmt.Sprintf("CREATE TABLE %s (id integer, v %s)", table, c.declared(engine)))
			for i, v := range c.values {
				statements = append(statements, fmt.Sprintf("INSERT INTO %s VALUES (%d, %s)", table, i+1, v))
			}
		}
		statements = append(statements, fmt.Sprintf("CREATE VIEW %[1]s_view AS SELECT * FROM %[1]s_table", row.name))
	}
	if m.postgres {
		name, err := m.rows("SELECT quote_ident(current_database())")
		must(t, err)
		statements = slices.Insert(statements, 0, "SET TimeZone = 'UTC'")
		for setting, v := range writerSettings {
			statements = append(statements, fmt.Sprintf("ALTER DATABASE %s SET %s = '%s'", name[0], setting, v))
		}
	}
	must(t, m.exec(strings.Join(statements, ";\n")))
}

var printedFact = regexp.MustCompile(`(?m)^(\w+)_table\((\d+), (.*)\)\.$`)

// printValues returns the constants that facts prints for the left values of each meeting.
func (m *matrix) printValues(t *testing.T) map[string][]string {
	t.Helper()
	var rules strings.Builder
	printed := map[string][]string{}
	for _, row := range m.meetings {
		fmt.Fprintf(&rules, "known(I) :- %s_table(I, V).\n", row.name)
		printed[row.name] = make([]string, len(row.left.values))
	}
	facts := m.output(t, "facts", m.write(t, "tables.dlgp", rules.String()), "--db", m.address)
	for _, fact := range printedFact.FindAllStringSubmatch(facts, -1) {
		id, err := strconv.Atoi(fact[2])
		must(t, err)
		printed[fact[1]][id-1] = fact[3]
	}
	for _, row := range m.meetings {
		if got := printed[row.name]; slices.Contains(got, "") {
			t.Fatalf("%s: not every value is printed: %q", row.name, got)
		} else if row.printed != nil && !slices.Equal(got, row.printed) {
			t.Errorf("%s is printed as\n%s\nwant\n%s", row.name, strings.Join(got, "\n"), strings.Join(row.printed, "\n"))
		}
	}
	return printed
}

func (m *matrix) writeRules(t *testing.T, printed map[string][]string) {
	t.Helper()
	must(t, os.Mkdir(filepath.Join(m.folder, "data"), 0o700))
	var mapping strings.Builder
	for _, row := range m.meetings {
		fmt.Fprintf(&mapping, "-- predicate: %[1]s_mapping\nSELECT id, v FROM %[1]s_table;\n", row.name)
		file := "id,v\n"
		for i, constant := range printed[row.name] {
			fmt.Fprintf(&m.rules, "%s_facts(%d, %s).\n", row.name, i+1, constant)
			file += fmt.Sprintf("%d,\"%s\"\n", i+1, strings.ReplaceAll(textOf(constant), `"`, `""`))
		}
		if !slices.Contains(row.notFrom, fromFile) {
			m.write(t, "data/"+row.name+"_file.csv", file)
		}
		for _, from := range []source{fromTable, fromView, fromMapping, fromFile, fromFacts} {
			if !slices.Contains(row.notFrom, from) {
				m.check(fmt.Sprintf("%s: join from %s", row.name, from), row.equal, "I, J", "%[1]s_%[2]s(I, V), %[1]s_right(J, V)", row.name, from)
			}
		}
		// The values pass through a derived column, which a recursion keeps from being inlined.
		fmt.Fprintf(&m.rules, "%[1]s_kept(I, V) :- %[1]s_table(I, V).\n%[1]s_kept(I, V) :- %[1]s_kept(J, V), same(J, I).\n", row.name)
		m.check(row.name+": join from a rule", row.equal, "I, J", "%[1]s_right(J, V), %[1]s_kept(I, V)", row.name)
		for i, constant := range slices.Sorted(maps.Keys(row.constants)) {
			want := regexp.MustCompile(`\d+`).ReplaceAllString(row.constants[constant], "${0}=0")
			m.check(fmt.Sprintf("%s: constant %d, %s", row.name, i, constant), want, "I, 0", "%s_table(I, %s)", row.name, constant)
		}
		for i, constant := range printed[row.name] {
			id := strconv.Itoa(i + 1)
			m.check(row.name+": value "+id+" given back as "+constant, id+"=0", id+", 0", "%s_table(%s, %s)", row.name, id, constant)
		}
	}
	m.write(t, "map.sql", mapping.String())
	m.write(t, "rules.dlgp", m.rules.String()+"same(1, 1). same(98, 99).\n")
}

// textOf returns the text of a constant in DLGP.
func textOf(constant string) string {
	quoted, err := strconv.QuotedPrefix(constant)
	if err != nil {
		return strings.Trim(constant, "<>")
	}
	text, _ := strconv.Unquote(quoted) // the prefix is well formed
	return text
}

// check adds a rule, and the pairs that it should find.
func (m *matrix) check(name, want, pair, body string, args ...any) {
	name = strings.NewReplacer(`"`, "", `\`, "", "|", "").Replace(name)
	m.want[name] = want
	fmt.Fprintf(&m.rules, "found(\"%s\", %s) :- %s.\n", name, pair, fmt.Sprintf(body, args...))
}

func (m *matrix) compare(t *testing.T, rows []string) {
	t.Helper()
	found := map[string][]string{}
	for _, row := range rows {
		name, pair, _ := strings.Cut(row, "|")
		found[name] = append(found[name], strings.Replace(pair, "|", "=", 1))
	}
	for _, name := range slices.Sorted(maps.Keys(m.want)) {
		got, want := slices.Sorted(slices.Values(found[name])), slices.Sorted(strings.FieldsSeq(m.want[name]))
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func (m *matrix) byQuery(t *testing.T) []string {
	t.Helper()
	answers := m.run(t, "query", "--query", "?(C, I, J) :- found(C, I, J).", "--format", "csv")
	records, err := csv.NewReader(strings.NewReader(answers)).ReadAll()
	must(t, err)
	var rows []string
	for _, record := range records[1:] {
		rows = append(rows, strings.Join(record, "|"))
	}
	return rows
}

func (m *matrix) byView(t *testing.T) []string {
	t.Helper()
	m.run(t, "views", "--into", "live", "--only", "found")
	return m.read(t, "live")
}

func (m *matrix) byScript(t *testing.T) []string {
	t.Helper()
	client := m.client()
	if client.Err != nil && os.Getenv("CI") != "true" {
		t.Skip(client.Err)
	}
	options := "PGOPTIONS="
	for setting, v := range readerSettings {
		options += " -c " + setting + "=" + v
	}
	client.Env = append(os.Environ(), options)
	client.Stdin = strings.NewReader(m.run(t, "sql", "--into", "scripted", "--only", "found"))
	if said, err := client.CombinedOutput(); err != nil {
		t.Fatalf("%v: %.2000s", err, said)
	}
	return m.read(t, "scripted")
}

func (m *matrix) byMaterialize(t *testing.T) []string {
	t.Helper()
	m.run(t, "materialize", "--into", "stored", "--only", "found")
	return m.read(t, "stored")
}

// read returns a target's rows, as a reader with other settings gets them.
func (m *matrix) read(t *testing.T, target string) []string {
	t.Helper()
	reader, table := m.database, target+"_found"
	if m.postgres {
		parameters := "jit=off"
		for setting, v := range readerSettings {
			parameters += "&" + setting + "=" + v
		}
		pool, err := sql.Open("pgx", m.with(parameters))
		must(t, err)
		defer pool.Close()
		reader, table = &database{DB: pool, postgres: true}, target+".found"
	}
	rows, err := reader.rows("SELECT * FROM " + table)
	must(t, err)
	return rows
}

// run gives a command the rules and all their sources.
func (m *matrix) run(t *testing.T, command string, args ...string) string {
	t.Helper()
	all := []string{command, "rules.dlgp", "--db", m.address, "--map", "map.sql"}
	if files, _ := os.ReadDir(filepath.Join(m.folder, "data")); len(files) > 0 {
		all = append(all, "--data", "data")
	}
	return m.output(t, append(all, args...)...)
}

func (m *matrix) output(t *testing.T, args ...string) string {
	t.Helper()
	var messages bytes.Buffer
	cmd := exec.Command("rewrite-sql", args...)
	cmd.Dir, cmd.Stderr = m.folder, &messages
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%.3000s", args[0], err, &messages)
	}
	return string(out)
}

func (m *matrix) write(t *testing.T, name, text string) string {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(m.folder, name), []byte(text), 0o600))
	return name
}
