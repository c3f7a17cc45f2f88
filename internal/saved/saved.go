// Package saved writes a saturation as text, for a later run with the same rules to reuse. The text
// is DLGP, in which a rule's label lists the input rules that it came from.
package saved

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// revision must change with any correction to what a saturation derives.
const revision = 3

// header comes before a checksum of the rules, which shows that they were read back as they were.
const header = "% A saturation by rewrite-sql: "

func checksum(rules []*logic.Rule) string {
	hash := sha256.New()
	var line []byte
	for _, r := range rules {
		line = r.Append(line[:0])
		for _, atoms := range append([][]logic.Atom{r.Body}, r.Head...) {
			for _, a := range atoms {
				for _, t := range a.Args {
					line = append(line, byte(t.Kind))
				}
			}
		}
		hash.Write(line)
	}
	return fmt.Sprintf("%x\n", hash.Sum(nil))
}

// Method says how a saturation is made.
type Method struct {
	Algorithm   string
	UniqueNames bool
	// HasCases is set if it goes through the cases of which individuals are one, and FollowsChains if
	// it takes written rules as OWL's chains.
	HasCases, FollowsChains bool
}

// Key identifies all that a saturation depends on, the release of this module included.
func Key(theory *logic.Theory, goals []logic.Predicate, stored func(logic.Predicate) bool, method Method) string {
	hash := sha256.New()
	fmt.Fprintln(hash, Release(), revision, method, len(theory.Rules), len(goals), len(theory.Declared), len(theory.Valued), len(theory.FewValued))
	var line []byte
	for _, r := range theory.Rules {
		line = strconv.AppendBool(r.Append(line[:0]), r.Named)
		line = strconv.AppendBool(line, r.Warns())
		hash.Write(strconv.AppendBool(line, r.Merges))
	}
	for _, p := range slices.Concat(goals, theory.Declared, theory.Valued, theory.FewValued, theory.DataProperties) {
		line = strconv.AppendInt(strconv.AppendQuote(line[:0], p.Name), int64(p.Arity), 10)
		hash.Write(strconv.AppendBool(line, stored(p)))
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// Release identifies this module's version, be it the program or a library of one.
func Release() string {
	if build, ok := debug.ReadBuildInfo(); ok {
		own := reflect.TypeFor[logic.Rule]().PkgPath()
		for _, module := range append([]*debug.Module{&build.Main}, build.Deps...) {
			if strings.HasPrefix(own, module.Path+"/") {
				return module.Version + " " + module.Sum
			}
		}
	}
	return ""
}

// Write returns the text of a saturation of the input.
func Write(saturation, input []*logic.Rule) string {
	number := make(map[*logic.Rule]int, len(input))
	for i, r := range input {
		number[r.Origins()[0]] = i
	}
	text := []byte(header + checksum(saturation))
	for _, r := range saturation {
		text = append(text, '[', 'r')
		for _, origin := range r.Origins() {
			if i, ok := number[origin]; ok {
				text = strconv.AppendInt(append(text, ' '), int64(i), 10)
			}
		}
		text = append(r.Append(append(text, ']', ' ')), '\n')
	}
	return string(text)
}

// Rules returns the rules that Write wrote for any input, if the text is a saturation.
func Rules(text string) ([]*logic.Rule, bool) {
	theory, err := dlgp.Parse(&source.File{Text: text})
	if err != nil || !strings.HasPrefix(text, header+checksum(theory.Rules)) {
		return nil, false
	}
	return theory.Rules, true
}

// Read returns the saturation that Write wrote for the same input, if the text is one.
func Read(text string, input []*logic.Rule) ([]*logic.Rule, bool) {
	rules, ok := Rules(text)
	for _, r := range rules {
		for _, field := range strings.Fields(strings.TrimPrefix(r.Label, "r")) {
			i, err := strconv.Atoi(field)
			if err != nil || i < 0 || i >= len(input) {
				return nil, false
			}
			r.Parents = append(r.Parents, input[i])
		}
		r.Label, r.Position = "", logic.Position{}
	}
	return rules, ok
}
