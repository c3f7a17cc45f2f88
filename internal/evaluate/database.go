package evaluate

import (
	"context"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/plan"
)

// database answers a planner's questions within a session's transaction.
type database struct {
	ctx     context.Context
	session *dbadapter.Session
}

func (d *database) Ask(q plan.Query) ([][]string, error) { return d.session.Ask(d.ctx, q) }

func (d *database) Count(t *plan.Table) (float64, error) { return d.session.Count(d.ctx, t) }
