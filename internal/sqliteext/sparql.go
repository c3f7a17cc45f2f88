//go:build cgo

package sqliteext

import (
	"crypto"
	_ "crypto/md5"  //nolint:gosec // SPARQL has it
	_ "crypto/sha1" //nolint:gosec // SPARQL has it
	_ "crypto/sha256"
	_ "crypto/sha512"
	"encoding/hex"
	"regexp"

	"github.com/mattn/go-sqlite3"

	"github.com/rewritesql/rewrite-sql/internal/value/xpath"
)

// addSPARQL adds those of SPARQL's functions that SQLite's own cannot express. Each gives NULL for NULL.
func addSPARQL(conn *sqlite3.SQLiteConn) error {
	var last patternCache
	functions := map[string]any{
		"matches": last.matches, "replace": last.replace,
		"md5": hashed(crypto.MD5), "sha1": hashed(crypto.SHA1),
		"sha256": hashed(crypto.SHA256), "sha384": hashed(crypto.SHA384), "sha512": hashed(crypto.SHA512),
	}
	for name, function := range functions {
		if err := conn.RegisterFunc("rewrite_sql_"+name, function, true); err != nil {
			return err
		}
	}
	return nil
}

func hashed(algorithm crypto.Hash) func(text any) any {
	return func(text any) any {
		given, areTexts := texts(text)
		if !areTexts {
			return nil
		}
		h := algorithm.New()
		h.Write([]byte(given[0]))
		return hex.EncodeToString(h.Sum(nil))
	}
}

func texts(values ...any) ([]string, bool) {
	all := make([]string, len(values))
	for i, v := range values {
		text, isText := v.(string)
		if !isText {
			return nil, false
		}
		all[i] = text
	}
	return all, true
}

type pattern struct {
	text, flags string
	classes     xpath.Classes
}

// patternCache keeps the patterns that were used lately, compiled.
type patternCache map[pattern]compiled

type compiled struct {
	*xpath.Regex
	matcher *regexp.Regexp
	// irreplaceable says why its matches cannot be replaced.
	irreplaceable error
}

func (c *patternCache) compile(p pattern) (compiled, error) {
	const mostKept = 16
	if found, isKept := (*c)[p]; isKept {
		return found, nil
	}
	re, err := xpath.Parse(p.text, p.flags, p.classes)
	if err != nil {
		return compiled{}, err
	}
	matcher, err := re.Compile()
	if err != nil {
		return compiled{}, err
	}
	if *c == nil || len(*c) == mostKept {
		*c = patternCache{}
	}
	(*c)[p] = compiled{re, matcher, re.CheckReplaceable()}
	return (*c)[p], nil
}

func (c *patternCache) matches(text, source, flags any, classes uint8) (any, error) {
	given, areTexts := texts(text, source, flags)
	if !areTexts {
		return nil, nil
	}
	re, err := c.compile(pattern{given[1], given[2], xpath.Classes(classes)})
	if err != nil {
		return nil, err
	}
	return re.matcher.MatchString(given[0]), nil
}

func (c *patternCache) replace(text, source, replacement, flags any, classes uint8) (any, error) {
	given, areTexts := texts(text, source, replacement, flags)
	if !areTexts {
		return nil, nil
	}
	re, err := c.compile(pattern{given[1], given[3], xpath.Classes(classes)})
	if err != nil {
		return nil, err
	}
	pieces, invalid := re.Replacement(given[2])
	if invalid != nil || re.irreplaceable != nil {
		return nil, nil //nolint:nilerr // SPARQL's errors are NULL
	}
	return re.matcher.ReplaceAllString(given[0], xpath.Template(pieces)), nil
}
