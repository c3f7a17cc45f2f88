package main

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

// stopped is why a command was cancelled.
type stopped struct {
	reason string
	cause  error
}

func (s stopped) Error() string { return s.reason }

func (s stopped) Unwrap() error { return s.cause }

// withTimeout returns a context that ends at --timeout, if that is given.
func (a *app) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	if a.timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, a.timeout, stopped{"the time limit of " + a.timeout.String() + " was reached", context.DeadlineExceeded})
}

// timeToStop is how long a cancelled command may take to end by itself. Reading and compiling
// rules cannot be cancelled; undoing writes and finishing requests should not be.
func timeToStop(cmd *cobra.Command) time.Duration {
	if slices.Contains([]string{"materialize", "views", "drop", "load", "serve"}, cmd.Name()) {
		return 15 * time.Second
	}
	return time.Second
}

// untilStopped returns a context that ends on a signal, or at --timeout unless the command goes on for good and
// gives that to each of its tasks. The command calls finish when it is over.
func (a *app) untilStopped(cmd *cobra.Command) (_ context.Context, finish func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	stopTimer := func() {}
	if goesOn := cmd.Name() == "serve" || cmd.Flags().Changed("every"); !goesOn {
		ctx, stopTimer = a.withTimeout(ctx)
	}
	signals, finished := make(chan os.Signal, 2), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		select {
		case <-signals:
			cancel(stopped{"interrupted", context.Canceled})
		case <-ctx.Done():
		}
		// Should the work not stop by itself, leaving is safe: the database undoes the transaction.
		select {
		case <-finished:
			return
		case <-signals:
		case <-time.After(timeToStop(cmd)):
		}
		a.log.print(levelError, context.Cause(ctx).Error())
		os.Exit(exitFailed)
	}()
	return ctx, func() {
		close(finished)
		stopTimer()
		cancel(nil)
	}
}
