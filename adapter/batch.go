package adapter

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/venngraph/venn/internal/parallel"
	"github.com/venngraph/venn/internal/progress"
)

const (
	// DefaultBatchSize is the most that one batch holds, counted in nodes and relationships.
	DefaultBatchSize = 20_000
	// smallestTries is how often a batch of one item is tried, as its trouble may be someone else's.
	smallestTries = 3
)

// Work is a write that can be cut between any two of its items.
type Work struct {
	Name    string // shown as progress, if not empty
	Items   int
	Cost    func(item int) int // nodes and relationships touched; nil for 1 each
	Writers int                // batches under way at once; 0 for 1
}

// Batcher cuts work into batches, and makes them smaller when the server refuses
// one for its memory or its time. The zero value is ready to use.
type Batcher struct {
	Size int // 0 for DefaultBatchSize

	mu    sync.Mutex
	limit int
}

// Run calls write on stretches [lo, hi) of the items until all are written.
func (b *Batcher) Run(ctx context.Context, w Work, write func(ctx context.Context, lo, hi int) error) error {
	var phase *progress.Phase
	if w.Name != "" && w.Items > 0 {
		phase = progress.Start(ctx, w.Name, int64(w.Items))
		defer phase.End()
	}
	if w.Cost == nil {
		w.Cost = func(int) int { return 1 }
	}
	next := 0
	group, ctx := errgroup.WithContext(ctx)
	for range max(w.Writers, 1) {
		group.Go(parallel.Guard(func() error {
			for ctx.Err() == nil {
				lo, hi, cost := b.cut(w, &next, w.Items)
				if lo == hi {
					return nil
				}
				if err := b.write(ctx, w, lo, hi, cost, write); err != nil {
					return err
				}
				phase.Add(hi - lo)
			}
			return context.Cause(ctx)
		}))
	}
	return group.Wait()
}

// cut takes the batch that starts at next, and moves next past it.
func (b *Batcher) cut(w Work, next *int, end int) (lo, hi, cost int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	size := cmp.Or(b.Size, DefaultBatchSize)
	b.limit = cmp.Or(b.limit, size)
	for lo, hi = *next, *next; hi < end && (hi == lo || cost+w.Cost(hi) <= b.limit); hi++ {
		cost += w.Cost(hi)
	}
	*next = hi
	b.limit += min(b.limit/32+1, size-b.limit) // creep back after a refusal
	return lo, hi, cost
}

func (b *Batcher) write(ctx context.Context, w Work, lo, hi, cost int, write func(context.Context, int, int) error) error {
	refused := func(err error) bool { return OutOfMemory(err) || TimedOut(err) }
	err := write(ctx, lo, hi)
	for try := 1; hi-lo == 1 && try < smallestTries && refused(err); try++ {
		err = write(ctx, lo, hi)
	}
	switch {
	case !refused(err):
		return err
	case hi-lo == 1 && TimedOut(err):
		return fmt.Errorf("even the smallest batch timed out, so another transaction probably holds a lock on it; look for it with SHOW TRANSACTIONS, or raise --lease: %w", err)
	case hi-lo == 1:
		return fmt.Errorf("even the smallest batch is too large for the server; raise db.memory.transaction.max: %w", err)
	}
	b.mu.Lock()
	b.limit = max(min(b.limit, cost/4), 1)
	b.mu.Unlock()
	progress.Log(ctx).Info("the server refused a batch; making them smaller", "cause", serverError(err).Code, "size", cost)
	for next := lo; next < hi; {
		from, to, cost := b.cut(w, &next, hi)
		if err := b.write(ctx, w, from, to, cost, write); err != nil {
			return err
		}
	}
	return nil
}
