// Package progress tells the user what a run is doing: with a bar on a terminal,
// and with log lines elsewhere. The reporter travels in the context, and with
// none there nothing is said.
package progress

import (
	"context"
	"io"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	// barDelay keeps quick phases from flashing a bar.
	barDelay    = 300 * time.Millisecond
	barInterval = 100 * time.Millisecond
	logInterval = 5 * time.Second
)

type reporter struct {
	log      *slog.Logger
	terminal io.Writer
}

type key struct{}

// With returns a context that reports to log, and draws bars on terminal unless that is nil.
func With(ctx context.Context, log *slog.Logger, terminal io.Writer) context.Context {
	return context.WithValue(ctx, key{}, reporter{log, terminal})
}

func from(ctx context.Context) reporter {
	if r, ok := ctx.Value(key{}).(reporter); ok {
		return r
	}
	return reporter{log: slog.New(slog.DiscardHandler)}
}

type watchKey struct{}

// Watch returns a context in which began hears of each phase.
func Watch(ctx context.Context, began func(*Phase)) context.Context {
	return context.WithValue(ctx, watchKey{}, began)
}

// Silent returns a context that reports nothing, and is not watched.
func Silent(ctx context.Context) context.Context {
	return Watch(With(ctx, slog.New(slog.DiscardHandler), nil), func(*Phase) {})
}

// Log returns the context's logger.
func Log(ctx context.Context) *slog.Logger { return from(ctx).log }

// Phase is one stretch of work. It is safe for concurrent use.
type Phase struct {
	Name  string
	Total int64 // 0 if it is not known

	count atomic.Int64
	stop  chan struct{}
	ended sync.WaitGroup
}

// Start begins a phase of total steps, or of an unknown number if total is 0.
// The caller must End it.
func Start(ctx context.Context, name string, total int64) *Phase {
	p := &Phase{Name: name, Total: total, stop: make(chan struct{})}
	if began, watched := ctx.Value(watchKey{}).(func(*Phase)); watched {
		began(p)
	}
	if r := from(ctx); r.terminal != nil {
		p.ended.Go(func() { p.draw(r.terminal, name, total) })
	} else {
		r.log.Info(name)
		p.ended.Go(func() { p.log(r.log, name, total) })
	}
	return p
}

// Add counts finished steps. A nil phase ignores them.
func (p *Phase) Add(steps int) {
	if p != nil {
		p.count.Add(int64(steps))
	}
}

// Done returns the number of finished steps.
func (p *Phase) Done() int64 { return p.count.Load() }

// End stops the reports and clears the bar.
func (p *Phase) End() {
	close(p.stop)
	p.ended.Wait()
}

func (p *Phase) wait(d time.Duration) (running bool) {
	select {
	case <-p.stop:
		return false
	case <-time.After(d):
		return true
	}
}

func (p *Phase) log(log *slog.Logger, name string, total int64) {
	for p.wait(logInterval) {
		switch done := p.count.Load(); {
		case total > 0:
			log.Info(name, "done", done, "of", total)
		case done > 0:
			log.Info(name, "done", done)
		default:
			log.Info("still " + name)
		}
	}
}

func (p *Phase) draw(terminal io.Writer, name string, total int64) {
	if !p.wait(barDelay) {
		return
	}
	size := total
	if total == 0 {
		size = -1
	}
	bar := progressbar.NewOptions64(size, progressbar.OptionSetWriter(terminal), progressbar.OptionSetDescription(name),
		progressbar.OptionSetWidth(24), progressbar.OptionSpinnerType(14), progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionUseANSICodes(true))
	for running := true; running; running = p.wait(barInterval) {
		if total > 0 {
			_ = bar.Set64(min(p.count.Load(), total-1)) // a full bar would end its line
		} else {
			_ = bar.Add(1)
		}
	}
	_, _ = io.WriteString(terminal, "\r\x1b[2K")
}
