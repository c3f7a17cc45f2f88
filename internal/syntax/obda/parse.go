// Package obda reads mappings in Ontop's native format.
package obda

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
)

const (
	prefixSection  = "[PrefixDeclaration]"
	mappingSection = "[MappingDeclaration]"
	sourceSection  = "[SourceDeclaration]"
)

// Older versions of Protégé also wrote how to connect, which --db says here, and lists of the
// ontology's names. Both are skipped.
var (
	sourceFields = []string{"sourceUri", "connectionUrl", "username", "password", "driverClass"}
	nameSections = []string{"[ClassDeclaration]", "[ObjectPropertyDeclaration]", "[DataPropertyDeclaration]"}
)

// sectionStart matches the name of a section, and the opening of its list if it has one.
var sectionStart = lazy.NewRegexp(`^\s*(\[\w+Declaration\])[^\[\]]*(\[\[)?\s*$`)

// Sniff reports whether a mapping file starts with one of the sections of an .obda file.
func Sniff(text string) bool {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if line != "" && !isComment(line) {
			return line[0] == '[' && sectionStart.MatchString(line)
		}
	}
	return false
}

func isComment(line string) bool { return strings.HasPrefix(line, ";") || strings.HasPrefix(line, "#") }

func firstWord(line string) string {
	for word := range strings.FieldsSeq(line) {
		return word
	}
	return ""
}

// Parse returns an assertion for each triple of each target. The prefixes rdf, rdfs, owl and xsd
// need no declaration.
func Parse(f *source.File) ([]mapping.Assertion, error) {
	r := reader{
		file:     &source.File{Name: f.Name, Text: withoutComments(f.Text)},
		prefixes: rdf.StandardPrefixes(),
		tables:   map[string]*mapping.Table{},
	}
	at := 0
	for line := range strings.Lines(r.file.Text) {
		if err := r.line(line, at); err != nil {
			return nil, err
		}
		at += len(line)
	}
	switch {
	case r.inList():
		return nil, r.file.Errorf(at, "%s has no closing ]]", r.section)
	case len(r.assertions) == 0:
		return nil, r.file.Errorf(0, "the file has no mapping")
	}
	return r.assertions, nil
}

// withoutComments blanks each line that starts with ; or #, so that every offset stays.
func withoutComments(text string) string {
	var b strings.Builder
	for line := range strings.Lines(text) {
		if isComment(line) {
			content := len(strings.TrimSuffix(line, "\n"))
			line = strings.Repeat(" ", content) + line[content:]
		}
		b.WriteString(line)
	}
	return b.String()
}

type reader struct {
	file     *source.File
	section  string
	prefixes map[string]string
	tables   map[string]*mapping.Table
	// fields holds the labelled parts of the mapping being read; a line with no label goes on the last.
	fields     map[string]*span
	last       *span
	assertions []mapping.Assertion
}

type span struct{ start, end int }

func (r *reader) line(line string, at int) error {
	word := firstWord(line)
	start, end := at+strings.Index(line, word), at+len(line)
	rest := strings.TrimSpace(r.file.Text[start+len(word) : end])
	switch {
	case word == "":
	case r.inList() && word == "]]" && rest == "":
		r.section = ""
		return r.endMapping()
	case r.section == mappingSection:
		return r.field(word, span{start, end}, start > at)
	case isComment(word):
	case strings.HasPrefix(word, "["):
		return r.startSection(line, start)
	case r.section == prefixSection:
		return r.prefix(word, rest, start)
	case r.section == sourceSection && slices.Contains(sourceFields, word), r.inList():
	default:
		return r.noSection(word, start)
	}
	return nil
}

// inList reports whether the section is one that ends with ]].
func (r *reader) inList() bool {
	return r.section == mappingSection || slices.Contains(nameSections, r.section)
}

func (r *reader) startSection(line string, at int) error {
	if match := sectionStart.FindStringSubmatch(line); match != nil {
		r.section = match[1]
		opensList := match[2] != ""
		if r.inList() && opensList || r.section == prefixSection || r.section == sourceSection {
			return nil
		}
	}
	return r.noSection(strings.TrimSpace(line), at)
}

func (r *reader) noSection(found string, at int) error {
	return r.file.Errorf(at, "expected %s or %s @collection [[, found %.40q", prefixSection, mappingSection, found)
}

func (r *reader) prefix(name, namespace string, at int) error {
	name, colon := strings.CutSuffix(name, ":")
	if !colon || len(strings.Fields(namespace)) != 1 {
		return r.file.Errorf(at, "expected a prefix, its colon, a space and an IRI")
	}
	if err := rdf.CheckNamespace(namespace); err != nil {
		return r.file.Errorf(at, "%w", err)
	}
	r.prefixes[name] = strings.TrimSuffix(strings.TrimPrefix(namespace, "<"), ">")
	return nil
}

// field reads a line of a mapping. An indented target or source goes on with the SQL before it, in
// which it may be a column's name.
func (r *reader) field(label string, line span, indented bool) error {
	value := &span{line.start + len(label), line.end}
	isLabel := (label == "target" || label == "source") && (!indented || r.last != r.fields["source"])
	switch {
	case strings.HasPrefix(label, ";") && (r.fields == nil || r.last != r.fields["target"]): // an indented comment
		return nil
	case label == "mappingId":
		if err := r.endMapping(); err != nil {
			return err
		}
		r.fields = map[string]*span{label: value}
	case r.fields == nil:
		return r.file.Errorf(line.start, "expected mappingId, found %.40q", label)
	case isLabel && r.fields[label] != nil:
		return r.file.Errorf(line.start, "this mapping has a %s already", label)
	case isLabel:
		r.fields[label], r.last = value, value
		return nil
	case r.last == r.fields["mappingId"]:
		return r.file.Errorf(line.start, "expected target or source, found %.40q", label)
	default:
		r.last.end = line.end
		return nil
	}
	r.last = value
	return nil
}

func (r *reader) endMapping() error {
	fields := r.fields
	r.fields = nil
	if fields == nil {
		return nil
	}
	target, sql := fields["target"], fields["source"]
	if target == nil || sql == nil {
		return r.file.Errorf(fields["mappingId"].start, "a mapping needs a target and a source, each at the start of a line")
	}
	text := strings.TrimLeft(r.file.Text[sql.start:sql.end], " \t\n")
	at := r.file.Position(sql.end - len(text))
	query, err := sqlmap.Statement(text)
	if err != nil {
		return source.Errorf(at, "%w", err)
	}
	query, selected := sqlmap.NameSelected(query)
	if r.tables[query] == nil {
		r.tables[query] = &mapping.Table{Position: at, Query: query}
	}
	return r.target(*target, r.tables[query], selected)
}
