package writeback

import (
	"context"
	"errors"
	"fmt"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/progress"
)

// step is one part of a write, which can be cut between any two of its items.
type step struct {
	name  string // shown as progress, if not empty
	items int
	cost  func(item int) int
	// write is told whether an earlier attempt at these items may have committed.
	write func(tx *adapter.Tx, lo, hi int, doubt bool) error
}

func costOne(int) int { return 1 }

// committer decides where the transactions of a write begin and end.
type committer interface {
	run(ctx context.Context, s step) error
	// record sets properties on the job's node.
	record(ctx context.Context, set cypher.Params) error
	transactions() int
}

func (s step) each(ctx context.Context, b *adapter.Batcher, write func(lo, hi int) error) error {
	var phase *progress.Phase
	if s.name != "" && s.items > 0 {
		phase = progress.Start(ctx, s.name, int64(s.items))
		defer phase.End()
	}
	return b.Run(ctx, phase, s.items, s.cost, write)
}

// batches commits each batch, with the fence as its last statement so that the
// job's node is locked only while the batch commits.
type batches struct {
	*lease
	batcher adapter.Batcher
	doubt   bool // of every item, as a single transaction went before
	count   int
}

// transactions counts the last record too, which is still to come.
func (b *batches) transactions() int { return b.count + 1 }

func (b *batches) run(ctx context.Context, s step) error {
	doubtful := 0 // the items before this one have been in a failed attempt
	return s.each(ctx, &b.batcher, func(lo, hi int) (err error) {
		for range vanishedTries {
			err = b.db.Write(ctx, b.Length, func(tx *adapter.Tx) error {
				if tx.Retry {
					doubtful = max(doubtful, hi)
				}
				if err := s.write(tx, lo, hi, b.doubt || lo < doubtful); err != nil {
					return err
				}
				return b.fence(tx, false, nil)
			})
			if !errors.Is(err, errVanished) {
				break
			}
		}
		if err == nil {
			b.count++
		} else {
			doubtful = max(doubtful, hi)
		}
		return err
	})
}

func (b *batches) record(ctx context.Context, set cypher.Params) error {
	b.count++
	return b.batcher.Run(ctx, nil, 1, costOne, func(_, _ int) error {
		return b.db.Write(ctx, b.Length, func(tx *adapter.Tx) error { return b.fence(tx, false, set) })
	})
}

// single writes everything in one open transaction. The first record locks the
// job's node, which holds the job for as long as the transaction lives.
type single struct {
	*lease
	tx            *adapter.Tx
	doubt, fenced bool
}

func (o *single) transactions() int { return 1 }

// fatal hides from the batcher an error that has ended the transaction.
type fatal struct{ error }

func (o *single) run(ctx context.Context, s step) error {
	err := s.each(ctx, new(adapter.Batcher), func(lo, hi int) error {
		if err := s.write(o.tx, lo, hi, o.doubt); err != nil {
			return fatal{err}
		}
		return nil
	})
	if f, ok := errors.AsType[fatal](err); ok {
		return f.error
	}
	return err
}

func (o *single) record(_ context.Context, set cypher.Params) error {
	defer func() { o.fenced = true }()
	return o.fence(o.tx, o.fenced, set)
}

// commit runs write, which must start from nothing each time, in one transaction
// if it fits a batch or has to be atomic, and otherwise in batches.
func (w *Writer) commit(ctx context.Context, cost int, write func(committer) error) error {
	doubt := false
	if w.opt.Atomic || cost <= w.opt.BatchSize {
		timeout := w.opt.Lease
		if w.opt.Atomic {
			timeout = 0
		}
		var err error
		for range vanishedTries {
			err = w.db.Write(ctx, timeout, func(tx *adapter.Tx) error {
				doubt = doubt || tx.Retry
				return write(&single{lease: w.lease, tx: tx, doubt: doubt})
			})
			if !errors.Is(err, errVanished) {
				break
			}
		}
		switch {
		case !adapter.OutOfMemory(err) && !adapter.TimedOut(err):
			return err
		case w.opt.Atomic:
			return fmt.Errorf("the server refused the write as one transaction; leave out --atomic, or raise the server's limit: %w", err)
		}
		progress.Log(ctx).Info("the server refused the write as one transaction; writing it in batches")
	}
	return write(&batches{lease: w.lease, batcher: adapter.Batcher{Size: w.opt.BatchSize}, doubt: doubt})
}
