package service

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

// permanentErrorPause follows an error that a person must fix, such as a wrong
// password. It is long because Neo4j locks an account that fails to log in too often.
const permanentErrorPause = 15 * time.Second

// pauseAfter returns how long to leave a database alone after an operation that returned err.
func pauseAfter(err error) time.Duration {
	switch {
	case err == nil:
		return 0
	case isPermanent(err):
		return permanentErrorPause
	}
	return pollInterval
}

// databaseHealth remembers whether the last poll of a database worked. Everything
// else consults it first, so that only the polling loop waits on a database that
// is down. It is safe for concurrent use.
type databaseHealth struct {
	log      *slog.Logger
	database string
	polled   chan struct{} // closed when the first poll has ended

	mu      sync.Mutex
	lastErr error
}

// newDatabaseHealth returns the health of a database that counts as down until its first poll.
func newDatabaseHealth(log *slog.Logger, database string) *databaseHealth {
	return &databaseHealth{log: log, database: database, polled: make(chan struct{}), lastErr: errStarting}
}

// err returns why the database is down, or nil if it is up.
func (h *databaseHealth) err() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.lastErr
}

// errOnceKnown is err, but waits for the first poll until ctx ends. The service is ready as soon as one
// database answers, and a caller who saw that must not be turned away by another that answers a moment later.
func (h *databaseHealth) errOnceKnown(ctx context.Context) error {
	select {
	case <-h.polled:
	case <-ctx.Done():
	}
	return h.err()
}

// record notes the result of a poll, and logs it unless it would repeat the last line.
func (h *databaseHealth) record(err error) {
	h.mu.Lock()
	previous := h.lastErr
	h.lastErr = err
	select {
	case <-h.polled:
	default:
		close(h.polled)
	}
	h.mu.Unlock()

	switch {
	case err == nil && previous != nil:
		h.log.Info("connected to Neo4j", "database", h.database)
	case err != nil && (previous == nil || previous.Error() != err.Error()):
		h.log.Error("cannot use Neo4j, and will keep trying", "database", h.database, "error", err.Error())
	}
}
