package adapter

import (
	"cmp"
	"context"
	"fmt"

	"github.com/venngraph/venn/internal/progress"
)

const (
	// DefaultBatchSize is the most that one batch holds, counted in nodes and relationships.
	DefaultBatchSize = 20_000
	// smallestTries is how often a batch of one item is tried, as its trouble may be someone else's.
	smallestTries = 3
)

// Batcher cuts a long write into batches, and makes them smaller when the server
// refuses one for its memory or its time. The zero value is ready to use.
type Batcher struct {
	Size  int // 0 for DefaultBatchSize
	limit int
}

// Run calls write on consecutive stretches [lo, hi) of n items until all are
// written. cost says how many nodes and relationships an item touches. The
// phase, which may be nil, counts the items.
func (b *Batcher) Run(ctx context.Context, phase *progress.Phase, n int, cost func(item int) int, write func(lo, hi int) error) error {
	size := cmp.Or(b.Size, DefaultBatchSize)
	b.limit = cmp.Or(b.limit, size)
	for lo, tries := 0, 0; lo < n; {
		hi, total := lo+1, cost(lo)
		for ; hi < n && total+cost(hi) <= b.limit; hi++ {
			total += cost(hi)
		}
		switch err := write(lo, hi); {
		case err == nil:
			phase.Add(hi - lo)
			lo, tries = hi, 0
			b.limit = min(b.limit+b.limit/32+1, size)
		case !OutOfMemory(err) && !TimedOut(err):
			return err
		case hi-lo > 1:
			b.limit = max(total/4, 1)
			progress.Log(ctx).Info("the server refused a batch; making them smaller", "cause", serverError(err).Code, "size", b.limit)
		case tries < smallestTries-1:
			tries++
		case TimedOut(err):
			return fmt.Errorf("even the smallest batch timed out, so another transaction probably holds a lock on it; look for it with SHOW TRANSACTIONS, or raise --lease: %w", err)
		default:
			return fmt.Errorf("even the smallest batch is too large for the server; raise db.memory.transaction.max: %w", err)
		}
	}
	return nil
}
