package adapter

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/progress"
)

const (
	// retryFor is how long a failing transaction is tried again, which outlasts a restart of the server.
	retryFor = 90 * time.Second
	// grace is how long after a transaction's timeout the server may take to say so:
	// it looks for overdue ones every two seconds.
	grace = 3 * time.Second
	// forever is a deadline for work that has none. The driver interrupts a blocked
	// read only if its context has one.
	forever = 10 * 365 * 24 * time.Hour
)

// Row is one record. Its values are as the driver decodes them.
type Row = []any

// Tx is an open transaction.
type Tx struct {
	ctx context.Context //nolint:containedctx // a Tx lives within one call
	tx  neo4j.ExplicitTransaction

	// Doubt says that an earlier attempt may have committed, although it failed.
	Doubt bool
}

// Each runs a statement, and calls row for each record unless row is nil.
func (t *Tx) Each(s cypher.Statement, row func(Row) error) error {
	result, err := t.tx.Run(t.ctx, s.Text, s.Params)
	if err != nil {
		return err
	}
	_, err = drain(t.ctx, result, row)
	return err
}

// All runs a statement and returns its records.
func (t *Tx) All(s cypher.Statement) (rows []Row, err error) {
	err = t.Each(s, func(r Row) error { rows = append(rows, r); return nil })
	return rows, err
}

func drain(ctx context.Context, result neo4j.ResultWithContext, row func(Row) error) (neo4j.ResultSummary, error) {
	for row != nil && result.Next(ctx) {
		if err := row(result.Record().Values); err != nil {
			return nil, err
		}
	}
	if err := result.Err(); err != nil {
		return nil, err
	}
	return result.Consume(ctx)
}

// ErrRollBack is what a transaction's function returns to undo it without an error.
var ErrRollBack = errors.New("roll back")

// Read runs work in a read transaction, and again after a passing failure, so
// work must start from nothing each time. A timeout of 0 leaves it to the server.
func (db *DB) Read(ctx context.Context, timeout time.Duration, work func(*Tx) error) error {
	return db.transact(ctx, neo4j.AccessModeRead, timeout, work)
}

// Write is like Read for a write transaction, which must be safe to repeat.
func (db *DB) Write(ctx context.Context, timeout time.Duration, work func(*Tx) error) error {
	return db.transact(ctx, neo4j.AccessModeWrite, timeout, work)
}

// Query runs one statement in a read transaction and returns its records.
func (db *DB) Query(ctx context.Context, s cypher.Statement) (rows []Row, err error) {
	err = db.Read(ctx, 0, func(tx *Tx) error {
		rows, err = tx.All(s)
		return err
	})
	return rows, err
}

// transact does its own retrying because the driver's gives up on a connection
// lost during commit, and counts its time from the start of the first attempt.
func (db *DB) transact(ctx context.Context, mode neo4j.AccessMode, timeout time.Duration, work func(*Tx) error) error {
	var firstFailure time.Time
	doubt := false
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		err := db.attempt(ctx, mode, timeout, doubt, work)
		doubt = doubt || !titled(err, "DeadlockDetected", "EntityNotFound")
		switch {
		case err == nil || errors.Is(err, ErrRollBack):
			return nil
		case ctx.Err() != nil:
			db.abandoned.Store(true)
			return context.Cause(ctx)
		case !passing(err) || (!firstFailure.IsZero() && time.Since(firstFailure) > retryFor):
			return db.conn.explain(err)
		case firstFailure.IsZero():
			firstFailure = time.Now()
			progress.Log(ctx).Info("trying a transaction again", "cause", cmp.Or(serverError(err).Code, err.Error()))
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause/2 + rand.N(pause)):
		}
	}
}

func (db *DB) session(ctx context.Context, mode neo4j.AccessMode) (session neo4j.SessionWithContext, closeSession func()) {
	session = db.driver.NewSession(ctx, neo4j.SessionConfig{AccessMode: mode, DatabaseName: db.conn.Database, BookmarkManager: db.bookmarks})
	return session, func() {
		// Closing rolls back, and needs a live context to return the connection to the pool.
		patience := grace
		if ctx.Err() != nil {
			patience = stopTimeout / 4
		}
		closing, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
		defer cancel()
		_ = session.Close(closing)
	}
}

func (db *DB) metadata() func(*neo4j.TransactionConfig) {
	return neo4j.WithTxMetadata(cypher.Params{"app": "venn", "job": db.job, "run": db.run, "client": db.client})
}

func (db *DB) attempt(outer context.Context, mode neo4j.AccessMode, timeout time.Duration, doubt bool, work func(*Tx) error) (err error) {
	settings := []func(*neo4j.TransactionConfig){db.metadata()}
	patience := forever
	if deadline, ok := outer.Deadline(); ok && (timeout == 0 || time.Until(deadline) < timeout) {
		// A little late, so that the error is our deadline and not the server's.
		timeout = max(time.Until(deadline), 0) + stopTimeout
	}
	if timeout > 0 {
		settings, patience = append(settings, neo4j.WithTxTimeout(timeout)), timeout+grace
	}
	ctx, cancel := context.WithTimeout(outer, patience)
	defer cancel()
	session, closeSession := db.session(ctx, mode)
	defer closeSession()

	tx, err := session.BeginTransaction(ctx, settings...)
	if err == nil {
		if err = work(&Tx{ctx, tx, doubt}); err == nil {
			err = tx.Commit(ctx)
		}
	}
	if err != nil && ctx.Err() != nil && outer.Err() == nil {
		return errStalled
	}
	return err
}

// auto runs a statement once, in a transaction that the server commits itself.
// columns, if not nil, gets the names of the columns and returns what to do with each record.
func (db *DB) auto(ctx context.Context, mode neo4j.AccessMode, s cypher.Statement, columns func([]string) func(Row) error) (neo4j.ResultSummary, error) {
	ctx, cancel := context.WithTimeout(ctx, forever)
	defer func() {
		if ctx.Err() != nil {
			db.abandoned.Store(true)
		}
		cancel()
	}()
	session, closeSession := db.session(ctx, mode)
	defer closeSession()
	result, err := session.Run(ctx, s.Text, s.Params, db.metadata())
	if err != nil {
		return nil, err
	}
	var row func(Row) error
	if columns != nil {
		names, err := result.Keys()
		if err != nil {
			return nil, err
		}
		row = columns(names)
	}
	return drain(ctx, result, row)
}

// Table is the result of any statement.
type Table struct {
	Columns  []string
	Rows     []Row
	Counters neo4j.Counters
}

// Execute runs any statement once, as a shell would.
func (db *DB) Execute(ctx context.Context, s cypher.Statement) (t Table, err error) {
	summary, err := db.auto(ctx, neo4j.AccessModeWrite, s, func(names []string) func(Row) error {
		t.Columns = names
		return func(r Row) error { t.Rows = append(t.Rows, r); return nil }
	})
	if err != nil {
		return Table{}, cmp.Or(context.Cause(ctx), db.conn.explain(err))
	}
	t.Counters = summary.Counters()
	return t, nil
}

// plan returns the columns of a statement and what the server makes of it, without running it.
func (db *DB) plan(ctx context.Context, explain cypher.Statement) (columns []string, summary neo4j.ResultSummary, err error) {
	err = db.Read(ctx, pageTimeout, func(tx *Tx) error {
		result, err := tx.tx.Run(tx.ctx, explain.Text, explain.Params)
		if err != nil {
			return err
		}
		if columns, err = result.Keys(); err != nil {
			return err
		}
		summary, err = result.Consume(tx.ctx)
		return err
	})
	return columns, summary, err
}
