package binding

import (
	"context"
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/logic"
)

// bindUnsized gives a question's predicates the queries that map them, now that their arity is known.
func (b *Binding) bindUnsized(ctx context.Context, predicates []logic.Predicate) error {
	names := NamesOf(&logic.Theory{})
	for _, a := range b.unsized {
		names.add(logic.Predicate{Name: mappedName(a)})
	}
	for _, p := range predicates {
		found, err := names.Find(p.Name)
		if err != nil {
			return err
		}
		for _, a := range b.unsized {
			if found == nil || mappedName(a) != found[0].Name {
				continue
			}
			t, err := b.finder.mapped(ctx, a.Table)
			if err != nil {
				return err
			}
			b.feeds[p] = append(b.feeds[p], mappedFeed(p.LocalName(), a, unseen(t, p.Arity), nil))
		}
	}
	return nil
}

// CheckSized refuses a table of the user's SQL that stands for a mapped predicate of unknown arity.
func (b *Binding) CheckSized(table string) error {
	if a, ok := b.unsizedAt(table); ok {
		return fmt.Errorf("%s is mapped at %s and is in no rule, so only the database can tell its columns: give --db", table, a.Position)
	}
	return nil
}

// unsizedAt returns the first of those queries whose predicate has the name of a table.
func (b *Binding) unsizedAt(table string) (mapping.Assertion, bool) {
	for _, a := range b.unsized {
		if p := (logic.Predicate{Name: mappedName(a)}); strings.EqualFold(p.LocalName(), table) {
			return a, true
		}
	}
	return mapping.Assertion{}, false
}

func mappedName(a mapping.Assertion) string {
	name, _ := a.Predicate.Constant()
	return name.Text
}
