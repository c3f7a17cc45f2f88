// Package lazy has regular expressions that are compiled at their first use. A command needs few of
// the product's, and to compile them all would take a third of a short run.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp has the methods of regexp.Regexp that the product uses.
type Regexp struct {
	source   string
	once     sync.Once
	compiled *regexp.Regexp
}

// NewRegexp is regexp.MustCompile for a package's variable. An invalid source panics at the first use.
func NewRegexp(source string) *Regexp { return &Regexp{source: source} }

func (r *Regexp) get() *regexp.Regexp {
	r.once.Do(func() { r.compiled = regexp.MustCompile(r.source) })
	return r.compiled
}

// String returns the source.
func (r *Regexp) String() string { return r.source }

// MatchString is as in regexp.
func (r *Regexp) MatchString(s string) bool { return r.get().MatchString(s) }

// FindString is as in regexp.
func (r *Regexp) FindString(s string) string { return r.get().FindString(s) }

// FindStringSubmatch is as in regexp.
func (r *Regexp) FindStringSubmatch(s string) []string { return r.get().FindStringSubmatch(s) }

// FindAllString is as in regexp.
func (r *Regexp) FindAllString(s string, n int) []string { return r.get().FindAllString(s, n) }

// FindAllStringSubmatch is as in regexp.
func (r *Regexp) FindAllStringSubmatch(s string, n int) [][]string {
	return r.get().FindAllStringSubmatch(s, n)
}

// ReplaceAllString is as in regexp.
func (r *Regexp) ReplaceAllString(s, template string) string {
	return r.get().ReplaceAllString(s, template)
}

// ReplaceAllStringFunc is as in regexp.
func (r *Regexp) ReplaceAllStringFunc(s string, replace func(string) string) string {
	return r.get().ReplaceAllStringFunc(s, replace)
}

// Split is as in regexp.
func (r *Regexp) Split(s string, n int) []string { return r.get().Split(s, n) }
