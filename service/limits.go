package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/parallel"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/supervise"
	"github.com/venngraph/venn/job"
)

// limits bound the runs of one replica: their number, and the sum of their memory estimates.
type limits struct {
	runs, bytes   int64
	slots, memory *semaphore.Weighted
}

// changed returns the limits for a configuration. It keeps each of the old
// semaphores whose size is the same, as runs may hold a part of it.
func (l *limits) changed(s config.Server) *limits {
	next := &limits{runs: int64(s.MaxRuns), bytes: int64(job.MemoryLimit(config.Job{MaxMemory: s.MaxMemory}))}
	next.slots, next.memory = semaphore.NewWeighted(next.runs), semaphore.NewWeighted(next.bytes)
	if l != nil && l.runs == next.runs {
		next.slots = l.slots
	}
	if l != nil && l.bytes == next.bytes {
		next.memory = l.memory
	}
	return next
}

var errNoRoom = errors.New("other runs have the memory that this one needs")

// run does one attempt at a job, within its time and its share of the memory. A panic comes
// back as an error.
//
// A run learns its size as it reads, and reserves memory as it goes. If there is no
// room it gives back what it has, waits for all that it needs, and starts over. So no
// run waits while it holds memory, and two cannot wait for each other.
func (l *limits) run(ctx context.Context, id string, cfg config.Run, work func(context.Context, config.Run) error) error {
	if limit := cfg.Job.Timeout; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, fmt.Errorf("stopped at the --timeout of %s; raise it, or read a smaller graph", limit))
		defer cancel()
	}
	if cfg.Job.MaxMemory == 0 || int64(cfg.Job.MaxMemory) > l.bytes {
		cfg.Job.MaxMemory = config.Bytes(l.bytes)
	}
	var mu sync.Mutex
	var held, refused int64
	defer func() { l.memory.Release(held) }()
	ctx = supervise.With(ctx, supervise.Terms{Run: id, Patience: patience, Reserve: func(need int64) error {
		mu.Lock()
		defer mu.Unlock()
		if need > held && !l.memory.TryAcquire(need-held) {
			refused = need
			return errNoRoom
		}
		held, refused = max(held, need), 0
		return nil
	}})
	for {
		err := parallel.Guard(func() error { return work(ctx, cfg) })()
		if err == nil {
			return nil
		}
		if refused == 0 || ctx.Err() != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
		want := min(max(refused, 2*held), l.bytes) // doubling bounds how often a growing read starts over
		l.memory.Release(held)
		held, refused = 0, 0
		phase := progress.Start(ctx, "waiting for memory", 0)
		err = l.memory.Acquire(ctx, want)
		if phase.End(); err != nil {
			return context.Cause(ctx)
		}
		held = want
	}
}
