package engine

import (
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/engine/question"
)

// maxCached bounds each cache, since a server must not grow with every query that it is asked.
const maxCached = 256

// cache keeps what was compiled for queries with parameters. The zero value is ready to use.
type cache[V any] struct {
	mutex   sync.Mutex
	entries map[question.Key]V
}

// cached returns what compile makes of a query. If that has parameters, it does so once for all their
// values. With CSV files it does so each time, since their fields can be part of the result.
func cached[V any](e *Engine, c *cache[V], query Query, compile func() (V, error)) (_ V, isReused bool, err error) {
	key, isKept := query.Key()
	isKept = isKept && e.options.Data == nil
	if known, isKnown := c.get(key); isKept && isKnown {
		return known, true, nil
	}
	made, err := compile()
	if isKept && err == nil {
		c.put(key, made)
	}
	return made, false, err
}

func (c *cache[V]) get(key question.Key) (V, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	known, isKnown := c.entries[key]
	return known, isKnown
}

// put makes room by dropping any entry.
func (c *cache[V]) put(key question.Key, made V) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.entries == nil {
		c.entries = map[question.Key]V{}
	}
	for other := range c.entries {
		if len(c.entries) < maxCached {
			break
		}
		delete(c.entries, other)
	}
	c.entries[key] = made
}
