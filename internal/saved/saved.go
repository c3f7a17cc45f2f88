// Package saved writes a saturation as text, for a later run with the same rules to reuse. The text
// is DLGP, in which a rule's label lists the input rules that it came from.
package saved

import (
	"crypto/sha256"
	"fmt"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// revision must change with any correction to what a saturation derives.
const revision = 1

const header = "% A saturation by rewrite-sql.\n"

// Key identifies all that a saturation depends on, the release of this program included.
func Key(rules []*logic.Rule, goals, predicates []logic.Predicate, stored func(logic.Predicate) bool, algorithm string) string {
	hash := sha256.New()
	if build, ok := debug.ReadBuildInfo(); ok {
		fmt.Fprintln(hash, build.Main.Version, build.Main.Sum)
	}
	fmt.Fprintln(hash, revision, algorithm, len(rules), len(goals))
	var line []byte
	for _, r := range rules {
		line = strconv.AppendBool(r.Append(line[:0]), r.Named)
		hash.Write(line)
	}
	for _, p := range slices.Concat(goals, predicates) {
		hash.Write(strconv.AppendBool(strconv.AppendInt(append(line[:0], p.Name...), int64(p.Arity), 10), stored(p)))
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// Write returns the text of a saturation of the input.
func Write(saturation, input []*logic.Rule) string {
	number := make(map[*logic.Rule]int, len(input))
	for i, r := range input {
		number[r.Origins()[0]] = i
	}
	text := []byte(header)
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

// Read returns the saturation that Write wrote for the same input, if the text is one.
func Read(text string, input []*logic.Rule) ([]*logic.Rule, bool) {
	theory, err := dlgp.Parse(&source.File{Text: text})
	if err != nil || !strings.HasPrefix(text, header) {
		return nil, false
	}
	for _, r := range theory.Rules {
		for _, field := range strings.Fields(strings.TrimPrefix(r.Label, "r")) {
			i, err := strconv.Atoi(field)
			if err != nil || i < 0 || i >= len(input) {
				return nil, false
			}
			r.Parents = append(r.Parents, input[i])
		}
		r.Label, r.Position = "", logic.Position{}
	}
	return theory.Rules, true
}
