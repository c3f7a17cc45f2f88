package dbadapter

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// cancelPatience is how long the server has to stop a statement before we hang up.
const cancelPatience = 3 * time.Second

// canceller has the server stop a statement whose context has ended. Unlike pgx's own, it asks
// again, since a request that overtakes its statement is lost, and it always waits for a request to
// be acknowledged: PgBouncer 1.18 crashes if a client hangs up before that.
type canceller struct {
	conn        *pgconn.PgConn
	ended, done chan struct{}
}

func (c *canceller) HandleCancel(context.Context) {
	c.ended, c.done = make(chan struct{}), make(chan struct{})
	deadline := time.Now().Add(cancelPatience)
	_ = c.conn.Conn().SetDeadline(deadline) // it fails only if the connection is closed
	go func() {
		defer close(c.done)
		ctx, cancel := context.WithDeadline(context.Background(), deadline)
		defer cancel()
		for {
			_ = c.conn.CancelRequest(ctx) // failing that, the deadline ends the statement
			select {
			case <-c.ended:
				time.Sleep(50 * time.Millisecond) // or a late request might stop the next statement
				return
			case <-time.After(250 * time.Millisecond):
			}
		}
	}()
}

func (c *canceller) HandleUnwatchAfterCancel() {
	close(c.ended)
	<-c.done
	_ = c.conn.Conn().SetDeadline(time.Time{}) // likewise
}
