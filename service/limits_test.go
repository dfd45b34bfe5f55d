package service

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/parallel"
	"github.com/venngraph/venn/internal/supervise"
)

const allMemory = 1000

func newLimits() *limits {
	return (*limits)(nil).changed(config.Server{MaxRuns: 4, MaxMemory: allMemory})
}

// growing is work that learns of its needs a second apart, and reports each change of what it uses.
func growing(steps []int64, use func(int64)) func(context.Context, config.Run) error {
	return func(ctx context.Context, _ config.Run) error {
		var need int64
		defer func() { use(-need) }()
		for _, step := range steps {
			if err := supervise.From(ctx).Reserve(need + step); err != nil {
				return err
			}
			need += step
			use(step)
			time.Sleep(time.Second)
		}
		return nil
	}
}

func TestRunsThatGrowAllEndAndStayWithinTheMemory(t *testing.T) {
	runs := rapid.SliceOfN(rapid.SliceOfN(rapid.Int64Range(1, allMemory/5), 1, 5), 2, 12)
	for seed := range 200 {
		synctest.Test(t, func(t *testing.T) {
			l := newLimits()
			var mu sync.Mutex
			var used int64
			var all sync.WaitGroup
			for _, steps := range runs.Example(seed) {
				all.Go(func() {
					err := l.run(t.Context(), "", config.Run{}, growing(steps, func(change int64) {
						mu.Lock()
						defer mu.Unlock()
						if used += change; used > allMemory {
							t.Errorf("seed %d: the runs use %d", seed, used)
						}
					}))
					if err != nil {
						t.Errorf("seed %d: %v", seed, err)
					}
				})
			}
			if all.Wait(); !l.memory.TryAcquire(allMemory) {
				t.Errorf("seed %d: memory was not given back", seed)
			}
		})
	}
}

func TestRunsThatFitGoSideBySideAndTheRestWaitWithinTheirTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l, began := newLimits(), time.Now()
		var all sync.WaitGroup
		for range 2 {
			all.Go(func() { _ = l.run(t.Context(), "", config.Run{}, growing([]int64{allMemory / 2}, func(int64) {})) })
		}
		synctest.Wait()
		err := l.run(t.Context(), "", config.Run{Job: config.Job{Timeout: time.Millisecond}}, growing([]int64{1}, func(int64) {}))
		if all.Wait(); err == nil || !strings.Contains(err.Error(), "--timeout") || time.Since(began) != time.Second {
			t.Errorf("%v, and all ended after %s", err, time.Since(began))
		}
	})
}

func TestAPanicEndsOnlyItsRun(t *testing.T) {
	l := newLimits()
	for _, workers := range []int{1, 4} {
		err := l.run(t.Context(), "", config.Run{}, func(ctx context.Context, cfg config.Run) error {
			return errors.Join(supervise.From(ctx).Reserve(int64(cfg.Job.MaxMemory)), parallel.For(ctx, workers, 100, 1, func(_, lo, _ int) { _ = make([]int, 50)[lo] }))
		})
		fault, is := errors.AsType[*parallel.Panic](err)
		if !is || !strings.Contains(fault.Cause, "index out of range") || !strings.Contains(fault.Stack, "limits_test.go") || transient(err) || statusOf(problem(err)) != 500 {
			t.Errorf("%d workers: %v", workers, err)
		}
	}
	if !l.memory.TryAcquire(allMemory) {
		t.Error("memory was not given back")
	}
}
