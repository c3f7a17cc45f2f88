package columns

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// layout is the columns that all atoms of a derived predicate get.
type layout struct {
	// predicate has them. Its arguments have no names if the rules give them none.
	predicate logic.Predicate
	// source is the predicate's first, if it has any. mayHaveSource is also set where that is not known.
	source        *Source
	mayHaveSource bool
	// names has each column as it was first written, and keys as the source has it.
	names, keys []string
	// inHeads counts the first columns, which are those that heads name.
	inHeads int
	// isWhole is set if the columns are all that there are, in the order that atoms without names use.
	isWhole bool
}

func newLayout(name string, lookup Lookup) (*layout, []Source, error) {
	sources, areAll, err := lookup(name)
	l := &layout{predicate: logic.Predicate{Name: name}, mayHaveSource: !areAll || sources != nil}
	if sources != nil {
		l.source = &sources[0]
	}
	return l, sources, err
}

// find returns the argument that a name stands for, or -1 for a column that the layout lacks. It also returns the column's key.
func (l *layout) find(name string) (argument int, key string, err error) {
	if l.source != nil {
		i, err := l.source.Find(name)
		if err != nil {
			return 0, "", err
		}
		return slices.Index(l.keys, l.source.Columns[i]), l.source.Columns[i], nil
	}
	if found := matches(name, l.keys); found != nil {
		return found[0], l.keys[found[0]], nil
	}
	return -1, name, nil
}

// add adds the columns that an atom names. Only a head can give one to a predicate without a source.
func (l *layout) add(o occurrence) error {
	for _, name := range o.Predicate.Columns() {
		argument, key, err := l.find(name)
		switch {
		case err != nil:
			return err
		case argument >= 0:
			continue
		case l.isWhole || !o.isHead && !l.mayHaveSource:
			return l.lacks(name)
		case o.isHead && len(name) > catalog.MaxName:
			return fmt.Errorf("the name of a result's column may have %d bytes, and %s has more", catalog.MaxName, Quoted(name))
		}
		l.names, l.keys = append(l.names, name), append(l.keys, key)
	}
	return nil
}

// addAll is add for several atoms. An error has the place of the rule.
func (l *layout) addAll(atoms []occurrence) error {
	for _, o := range atoms {
		if err := l.add(o); err != nil {
			return source.Errorf(o.rule.Position, "%w", err)
		}
	}
	return nil
}

// lacks returns the error for a column that no head names.
func (l *layout) lacks(name string) error {
	_, err := Source{Title: l.predicate.String(), Columns: l.keys}.Find(name)
	if l.isWhole && slices.Equal(l.keys, numbered(len(l.keys))) {
		return fmt.Errorf("%w, since no head names its columns", err)
	}
	return err
}

// takeWhole gives the layout every column, for atoms that go by position: those of the sources, or else c1, c2, ….
func (l *layout) takeWhole(sources []Source, arity int) error {
	l.isWhole = true
	if sources == nil {
		l.names, l.keys = numbered(arity), numbered(arity)
		return nil
	}
	for _, other := range sources[1:] {
		if !slices.EqualFunc(other.Columns, l.source.Columns, strings.EqualFold) {
			return fmt.Errorf("%s and %s differ in their columns, so %s cannot have them both by name and by position", l.source.Title, other.Title, l.predicate)
		}
	}
	l.names, l.keys = l.source.Columns, l.source.Columns
	return nil
}

func numbered(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = "c" + strconv.Itoa(i+1)
	}
	return names
}

// checkArity refuses an atom that goes by position, unless it has a term for each column.
func (l *layout) checkArity(a logic.Atom, columns []string) error {
	if len(a.Args) == len(columns) {
		return nil
	}
	owner := "its heads name"
	if l.source != nil {
		owner = l.source.Title + " has"
	}
	return fmt.Errorf("%s has arity %d here, but %s %d columns: name those that you mean, as in %s{%s: X}",
		l.predicate, len(a.Args), owner, len(columns), l.predicate, Quoted(append(slices.Clip(columns), "id")[0]))
}
