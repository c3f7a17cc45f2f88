package main

import (
	"go/types"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

const module = `
-- m/internal/ir --
package ir
type Program struct{ Rules []*Rule }
type Rule struct{ text string }
type Column struct{ Name string }
type Row struct{ Count int }
type Event struct{ step int }
type Limits struct{ Most int; used int }
type File struct{ Path string; open bool }
type Level int
type Step interface{ Writes() *Rule }
-- m/lib --
package lib
import "m/internal/ir"
const Default = 8
type Options struct {
	Name string
	Limits ir.Limits
	Rules []*ir.Rule
	Observe func(*ir.Event)
}
type Visitor interface{ Visit(string) }
type Set[T comparable] struct{ items map[T]bool }
func (s *Set[T]) Add(item T) {}

type catalog interface{ Columns() []ir.Column }
type DB struct{ catalog }
func Open(Options) *DB { return nil }
func (*DB) Load(Source) {}
func Quote(ir.Column) string { return "" }
func Replay(*ir.Event) {}
func SetLevel(ir.Level) {}
func Take(ir.Step) {}

type Source struct{ *ir.File }
type Generator struct{ program *ir.Program }
func New(*ir.Program) *Generator { return nil }
func (*Generator) Rows() []ir.Row { return nil }
func Count(*Generator) int { return 0 }
`

// described returns the API of the module above, after replacing each old text with a new one.
func described(t *testing.T, oldAndNew ...string) *txtar.Archive {
	t.Helper()
	sources := txtar.Parse([]byte(strings.NewReplacer(oldAndNew...).Replace(module)))
	checked, err := typeCheck(sources, nil)
	if err != nil {
		t.Fatal(err)
	}
	var public []*types.Package
	for _, p := range checked {
		if !isInternal(p) {
			public = append(public, p)
		}
	}
	api, err := describe(public)
	if err != nil {
		t.Fatal(err)
	}
	return api
}

func TestOnlyWhatNeedsAnUnobtainableValueIsExempt(t *testing.T) {
	var exempt []string
	for _, match := range regexp.MustCompile(`// exempt: (.*)`).FindAllSubmatch(described(t).Files[0].Data, -1) {
		exempt = append(exempt, string(match[1]))
	}
	if want := []string{"Count", "DB.Load", "Generator", "New", "Rules", "Source", "Take"}; !slices.Equal(exempt, want) {
		t.Errorf("got %q, want %q", exempt, want)
	}
}

func TestCallbackThatReturnsAnExemptType(t *testing.T) {
	edits := []string{"func SetLevel", "func Each(func() Source) {}\nfunc SetLevel"}
	if broken, err := breaks(described(t), described(t, edits...)); err != nil || broken != nil {
		t.Errorf("got %q, %v", broken, err)
	}
}

func TestClosedPackagesGainNothingUsable(t *testing.T) {
	closing := []string{"m/lib", "m/sqlgen", "package lib", "package sqlgen"}
	for name, c := range map[string]struct{ old, edited, want string }{
		"a function":                   {"func SetLevel", "func Name(string) {}\nfunc SetLevel", "Name: added"},
		"a method":                     {"func SetLevel", "func (*DB) Tune(ir.Level) {}\nfunc SetLevel", "Tune: added"},
		"a field":                      {"Name string\n", "Name, Other string\n", "Other: added"},
		"a method that needs a token":  {"func SetLevel", "func (*DB) Tune(ir.Rule) {}\nfunc SetLevel", ""},
		"a member of an internal type": {"Most int", "Most, Least int", ""},
	} {
		t.Run(name, func(t *testing.T) {
			released, current := described(t, closing...), described(t, append([]string{c.old, c.edited}, closing...)...)
			broken, err := breaks(released, current)
			got := strings.Join(broken, "\n")
			if err != nil || !strings.Contains(got, c.want) || c.want == "" && got != "" {
				t.Errorf("want %q, got %q, %v", c.want, got, err)
			}
			if !slices.Equal(txtar.Format(renewed(released, current)), txtar.Format(released)) {
				t.Error("renewing promises more")
			}
		})
	}
}

func TestBreaks(t *testing.T) {
	for name, c := range map[string]struct {
		edits []string
		want  string
	}{
		"nothing":                      {},
		"a new field":                  {edits: []string{"Name string\n", "Name, Other string\n"}},
		"an exempt function":           {edits: []string{"func New(*ir.Program)", "func New(*ir.Program, ir.Rule)"}},
		"an internal type unseen":      {edits: []string{"Count int", "Total int"}},
		"an internal type moved":       {edits: []string{"internal/ir", "internal/plan", "package ir", "package plan", "ir.", "plan."}},
		"an alias of an internal type": {edits: []string{"Visitor interface{ Visit(string) }", "Visitor = ir.Walker", "type Level", "type Walker interface{ Visit(string) }\ntype Level"}},
		"a removed function":           {[]string{"func Quote", "func quote"}, "Quote: removed"},
		"a removed package":            {[]string{"m/lib", "m/other"}, "m/lib: removed"},
		"a changed parameter":          {[]string{"Open(Options)", "Open(*Options)"}, "Open: changed"},
		"a changed constant":           {[]string{"Default = 8", "Default = 9"}, "Default: value changed"},
		"a generic method":             {[]string{"Add(item T)", "Add(item T, n int)"}, "Add: changed"},
		"a wider interface":            {[]string{"Visit(string)", "Visit(string); Leave()"}, "Visitor.Leave: added"},
		"a sealed interface":           {[]string{"Visit(string)", "Visit(string); leave()"}, "Visitor.sealed: added"},
		"no longer comparable":         {[]string{"DB struct{ catalog }", "DB struct{ catalog; log []string }"}, "DB: old is comparable"},
		"a promoted method":            {[]string{"Columns()", "Fields()"}, "Columns: removed"},
		"a field of a result":          {[]string{"Column struct{ Name", "Column struct{ Label"}, "Name: removed"},
		"a field of a field":           {[]string{"Most int", "Least int"}, "Most: removed"},
		"a field moved to embedding":   {[]string{"Name string\n", "named\n", "const Default", "type named struct{ Name string }\nconst Default"}, "Options.Name: removed"},
	} {
		t.Run(name, func(t *testing.T) {
			broken, err := breaks(described(t), described(t, c.edits...))
			got := strings.Join(broken, "\n")
			if err != nil || !strings.Contains(got, c.want) || c.want == "" && got != "" {
				t.Errorf("want %q, got %q, %v", c.want, got, err)
			}
		})
	}
}
