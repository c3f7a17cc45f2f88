package engine

import (
	"crypto/sha256"
	"encoding/hex"
	"io/fs"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/slip"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Rules is the rules, facts and constraints of some files. It never changes.
type Rules struct{ read *input.Rules }

// ReadRules reads rule files, from the disk if files is nil. The encoding is for those that do not say theirs.
func ReadRules(files fs.FS, encoding string, paths []string) (*Rules, error) {
	read, err := input.ReadRuleFiles(source.Reader{FS: files, CodePage: source.CodePage(encoding)}, paths)
	if err != nil {
		return nil, err
	}
	return &Rules{read}, nil
}

// ParseRules is ReadRules for text. Messages cite it by the name given.
func ParseRules(name, text string) (*Rules, error) {
	f, err := source.New(name, text)
	if err != nil {
		return nil, err
	}
	read, err := input.ReadRules([]*source.File{f})
	if err != nil {
		return nil, err
	}
	return &Rules{read}, nil
}

// Hash identifies what the rules say, whatever their comments and layout.
func (r *Rules) Hash() string {
	hash := sha256.New()
	var line []byte
	for _, rule := range r.read.Theory.Rules {
		line = rule.Append(line[:0])
		if rule.Warns() {
			line = append(line, "% warns"...)
		}
		hash.Write(line)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// theory returns the rules as the options want them, with one spelling for each constant.
// It passes on the notes about their files, and warns of their slips.
func (r *Rules) theory(options Options, keepKinds bool) (*logic.Theory, *input.Constants) {
	for _, text := range r.read.Notes {
		options.note(text)
	}
	options.caution(slip.Misspellings(r.read.Theory)...)
	options.caution(slip.Keywords(r.read.Theory)...)
	options.caution(slip.Defaults(r.read.Theory)...)
	options.caution(slip.Ground(r.read.Theory)...)
	theory := *r.read.Theory
	theory.Rules = options.wanted(theory.Rules)
	constants := input.ConstantsOf(theory.Rules, keepKinds)
	theory.Rules = constants.Respell(theory.Rules)
	return &theory, constants
}

// wanted returns the rules without the constraints, if those are ignored. Saturation makes more, of keys.
func (o Options) wanted(rules []*logic.Rule) []*logic.Rule {
	if !o.IgnoreConstraints {
		return rules
	}
	return slices.DeleteFunc(slices.Clone(rules), isConstraint)
}

func isConstraint(r *logic.Rule) bool { return len(r.Head) == 0 }
