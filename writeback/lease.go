package writeback

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/progress"
)

const (
	// lockWait is how long to wait for the lock on a job's node, which a batch holds
	// while it commits and an atomic write throughout.
	lockWait = 3 * time.Second
	waitPoll = 250 * time.Millisecond
)

// ErrHeld is wrapped by the error for a job that another run holds.
var ErrHeld = errors.New("another run holds the job")

// ErrLeaseLost ends a run that has been out of touch for longer than its lease.
var ErrLeaseLost = errors.New("this run lost its lease on the job, and wrote nothing after that; run it again, with a longer --lease if the machine or the network is slow")

// lease is a hold on a job, renewed in the background.
type lease struct {
	cypher.Lease
	db      *adapter.DB
	stop    context.CancelFunc
	stopped chan struct{}
}

// acquire takes the job, making its node if there is none. lost is called if the hold ends early.
func acquire(ctx context.Context, db *adapter.DB, opt Options, lost context.CancelCauseFunc) (*lease, error) {
	l := &lease{Lease: cypher.Lease{Job: opt.Job, Token: rand.Text(), Length: opt.Lease}, db: db, stopped: make(chan struct{})}
	err := l.try(ctx)
	if opt.Wait && errors.Is(err, ErrHeld) {
		phase := progress.Start(ctx, "waiting for the run that holds the job", 0)
		for errors.Is(err, ErrHeld) {
			select {
			case <-ctx.Done():
				err = context.Cause(ctx)
			case <-time.After(waitPoll):
				err = l.try(ctx)
			}
		}
		phase.End()
	}
	if err != nil {
		return nil, err
	}
	ctx, l.stop = context.WithCancel(ctx)
	go l.keep(ctx, lost)
	return l, nil
}

func (l *lease) try(ctx context.Context) error {
	jobs, err := Jobs(ctx, l.db)
	if err != nil {
		return err
	}
	record, _ := find(jobs, l.Job)
	if err := record.Readable(); err != nil {
		return err
	}
	const advice = "try again later, or queue for it with --wait"
	if record.leaseLeft > 0 {
		return fmt.Errorf("%w %q (%q; if that has died, its lease runs out in %s); %s", ErrHeld, l.Job, record.HeldBy, record.leaseLeft.Round(100*time.Millisecond), advice)
	}
	host, _ := os.Hostname()
	take := l.Acquire(fmt.Sprintf("%s, process %d", host, os.Getpid()), cypher.Params{"formatVersion": FormatVersion, "state": stateNew})
	err = l.db.Write(ctx, lockWait, func(tx *adapter.Tx) error { return expectRow(tx, take, ErrHeld) })
	if errors.Is(err, ErrHeld) || adapter.TimedOut(err) || adapter.Duplicate(err) {
		return fmt.Errorf("%w %q; %s", ErrHeld, l.Job, advice)
	}
	return err
}

func expectRow(tx *adapter.Tx, s cypher.Statement, otherwise error) error {
	rows, err := tx.All(s)
	if err == nil && len(rows) == 0 {
		return otherwise
	}
	return err
}

// fence fails unless the lease is still held, and then keeps everyone else out
// until the transaction ends. It also sets properties on the job's node.
func (l *lease) fence(tx *adapter.Tx, fencedAlready bool, set cypher.Params) error {
	return expectRow(tx, l.Renew(fencedAlready, set), ErrLeaseLost)
}

// seal is the fence that comes last before a commit. The server ends an overdue
// transaction up to two seconds late, so a run that was paused while it waited
// for the answer has to notice by its own clock.
func (l *lease) seal(tx *adapter.Tx, set cypher.Params) error {
	sent := time.Now()
	if err := l.fence(tx, false, set); err != nil || time.Since(sent) <= l.Length {
		return err
	}
	return ErrLeaseLost
}

func (l *lease) keep(ctx context.Context, lost context.CancelCauseFunc) {
	defer close(l.stopped)
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(l.Length / 4):
		}
		// Any other failure either passes, or shows as a lost lease next time.
		err := l.db.Write(ctx, l.Length, func(tx *adapter.Tx) error { return l.fence(tx, false, nil) })
		if errors.Is(err, ErrLeaseLost) {
			lost(err)
			return
		}
	}
}

// release frees the job, and deletes its node if it has stored nothing.
func (l *lease) release(ctx context.Context) error {
	l.stop()
	<-l.stopped
	l.db.Interrupt(ctx) // a cancelled batch may hold the lock
	return l.db.Write(ctx, l.Length, func(tx *adapter.Tx) error { return tx.Each(l.Release(stateNew), nil) })
}
