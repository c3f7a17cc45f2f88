package input

import (
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/obda"
	"github.com/rewritesql/rewrite-sql/internal/syntax/r2rml"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
)

// ReadMappings reads SQL mappings, R2RML and .obda files.
func ReadMappings(reader source.Reader, paths []string) ([]mapping.Assertion, error) {
	var all []mapping.Assertion
	for _, path := range paths {
		f, err := reader.Read(path)
		if err != nil {
			return nil, err
		}
		parse := sqlmap.Parse
		switch {
		case obda.Sniff(f.Text):
			parse = obda.Parse
		case strings.HasPrefix(f.Text, "<?xml"):
			return nil, fmt.Errorf("%s is XML, but a mapping is SQL, R2RML in Turtle, or .obda as text", path)
		case r2rml.Sniff(f.Text):
			parse = r2rml.Parse
		}
		assertions, err := parse(f)
		if err != nil {
			return nil, err
		}
		all = append(all, assertions...)
	}
	return all, nil
}
