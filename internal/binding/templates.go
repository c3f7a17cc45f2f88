package binding

import (
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Open returns the predicate that holds the facts of that arity whose predicate comes from a column.
// Its first argument is that predicate's name.
func Open(arity int) logic.Predicate {
	return logic.Predicate{Name: fmt.Sprint("mapped-", arity), Arity: arity + 1, Helper: true}
}

// template is a feed for every predicate whose name a shape can spell.
type template struct {
	shape *datalog.Shape
	// feed has the name as its first argument, or, if byKeys is set, the shape's keys as its first few.
	feed   Feed
	byKeys bool
}

// OpenArities lists the arities for which Open has feeds.
func (b *Binding) OpenArities() []int { return lists.Distinct(lists.Map(b.templates, template.arity)) }

func (t template) arity() int {
	if t.byKeys {
		return len(t.feed.Args) - t.shape.Keys()
	}
	return len(t.feed.Args) - 1
}

func (b *Binding) templateFeeds(p logic.Predicate) []Feed {
	var feeds []Feed
	for _, t := range b.templates {
		keys, spelled := t.shape.Parse(p.Name)
		if t.arity() != p.Arity || !spelled && t.shape.Base == "" {
			continue
		}
		values := []logic.Term{logic.Name(p.Name)}
		if t.byKeys {
			values = nil
			for _, key := range keys {
				values = append(values, logic.Typed(key, ""))
			}
		}
		feed := t.feed.with(t.feed.Args[:len(values)], values)
		feed.Args = feed.Args[len(values):]
		feeds = append(feeds, feed)
	}
	return feeds
}
