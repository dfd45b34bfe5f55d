// Package parallel spreads a loop over several goroutines.
package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// For calls do on consecutive pieces [lo, hi) of [0, n), each at most grain
// long, from at most workers goroutines. The pieces do not depend on workers,
// and two calls with the same worker number never run at once. Once ctx is
// done it starts no further piece and returns the context's error.
// A panic in do becomes a panic with a *Panic in the caller's goroutine.
func For(ctx context.Context, workers, n, grain int, do func(worker, lo, hi int)) error {
	var next atomic.Int64
	work := func(worker int) {
		for ctx.Err() == nil {
			lo := int(next.Add(int64(grain))) - grain
			if lo >= n {
				return
			}
			do(worker, lo, min(lo+grain, n))
		}
	}
	var fault atomic.Pointer[error]
	guarded := func(worker int) {
		if err := Guard(func() error { work(worker); return nil })(); err != nil {
			next.Store(int64(n))
			fault.Store(new(err))
		}
	}
	var wg sync.WaitGroup
	for worker := 1; worker < min(workers, (n+grain-1)/grain); worker++ {
		wg.Go(func() { guarded(worker) })
	}
	guarded(0)
	wg.Wait()
	if err := fault.Load(); err != nil {
		panic(*err)
	}
	return ctx.Err()
}
