package writeback

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/progress"
)

// step is one part of a write.
type step struct {
	adapter.Work
	// write is told whether an earlier attempt at these items may have committed.
	write func(tx *adapter.Tx, lo, hi int, doubt bool) error
}

// committer decides where the transactions of a write begin and end.
type committer interface {
	run(ctx context.Context, s step) error
	// record sets properties on the job's node.
	record(ctx context.Context, set cypher.Params) error
	transactions() int
}

// batches commits each batch, with the fence as its last statement so that the
// job's node is locked only while the batch commits.
type batches struct {
	*lease
	batcher adapter.Batcher
	doubt   bool // of every item, as a single transaction went before
	count   atomic.Int64
}

// transactions counts the last record too, which is still to come.
func (b *batches) transactions() int { return int(b.count.Load()) + 1 }

func (b *batches) run(ctx context.Context, s step) error {
	doubtful := make([]bool, s.Items) // lasts when a batch is cut into smaller ones
	return b.batcher.Run(ctx, s.Work, func(ctx context.Context, lo, hi int) error {
		err := despiteVanishing(ctx, b.db, b.Length, func(tx *adapter.Tx) error {
			for i := lo; tx.Doubt && i < hi; i++ {
				doubtful[i] = true
			}
			if err := s.write(tx, lo, hi, b.doubt || doubtful[lo]); err != nil {
				return err
			}
			return b.seal(tx, nil)
		})
		if err == nil {
			b.count.Add(1)
		}
		return err
	})
}

func (b *batches) record(ctx context.Context, set cypher.Params) error {
	b.count.Add(1)
	return b.batcher.Run(ctx, adapter.Work{Items: 1}, func(ctx context.Context, _, _ int) error {
		return b.db.Write(ctx, b.Length, func(tx *adapter.Tx) error { return b.seal(tx, set) })
	})
}

// errVanished undoes a batch that would leave a node half written.
var errVanished = errors.New("someone deleted this job's community nodes during the write; run it again to repair the result")

// despiteVanishing tries a few times, since if it was a member that went, the next attempt skips it.
func despiteVanishing(ctx context.Context, db *adapter.DB, timeout time.Duration, work func(*adapter.Tx) error) error {
	err := errVanished
	for try := 0; try < 5 && errors.Is(err, errVanished); try++ {
		err = db.Write(ctx, timeout, work)
	}
	return err
}

// single writes everything in one open transaction. The first record locks the
// job's node. If it is atomic, that holds the job for as long as the transaction lives.
type single struct {
	*lease
	tx                    *adapter.Tx
	atomic, doubt, fenced bool
}

func (o *single) transactions() int { return 1 }

// fatal hides from the batcher an error that has ended the transaction.
type fatal struct{ error }

func (o *single) run(ctx context.Context, s step) error {
	s.Writers = 1
	err := new(adapter.Batcher).Run(ctx, s.Work, func(_ context.Context, lo, hi int) error {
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
	if !o.atomic {
		return o.seal(o.tx, set)
	}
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
		err := despiteVanishing(ctx, w.db, timeout, func(tx *adapter.Tx) error {
			doubt = doubt || tx.Doubt
			return write(&single{lease: w.lease, tx: tx, atomic: w.opt.Atomic, doubt: doubt})
		})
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
