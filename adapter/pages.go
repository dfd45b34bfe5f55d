package adapter

import (
	"context"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/parallel"
	"github.com/venngraph/venn/internal/progress"
)

const (
	pageNodes = 8192
	// pageValues bounds a page's lists, and so the memory that it takes on the server.
	pageValues  = 1 << 18
	pageTimeout = time.Minute
	readers     = 3
)

// Lists are the parallel lists of one row of a cypher.Columns read.
type Lists [][]any

// Missing reports whether a value in Lists stands for null.
func Missing(value any) bool {
	list, isList := value.([]any)
	return isList && len(list) == 0
}

func listsOf(row Row) Lists {
	lists := make(Lists, len(row))
	for i, v := range row {
		lists[i], _ = v.([]any)
	}
	return lists
}

// pager reads pages, and makes them smaller once one proves too large.
type pager struct {
	db   *DB
	read cypher.Columns

	mu   sync.Mutex
	rest []int64
	size int
	use  func(Lists) error
}

// Pages runs a read for all the node ids, a page at a time on a few connections.
// It passes each page to use exactly once, in no fixed order, never two at a time.
// The first pages are sized by expected, a guess at the number of values a list
// over all pages. The phase, which may be nil, counts the nodes.
func (db *DB) Pages(ctx context.Context, phase *progress.Phase, read cypher.Columns, ids []int64, expected int64, use func(Lists) error) error {
	size := int64(len(ids)) * (pageValues / 8) / max(expected, 1)
	p := &pager{db: db, read: read, rest: ids, size: int(min(max(size, 1), pageNodes)), use: use}
	group, ctx := errgroup.WithContext(ctx)
	for range readers {
		group.Go(parallel.Guard(func() error {
			for page := p.next(); len(page) > 0; page = p.next() {
				if err := p.fetch(ctx, page); err != nil {
					return err
				}
				phase.Add(len(page))
			}
			return nil
		}))
	}
	return group.Wait()
}

func (p *pager) next() (page []int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	n := min(p.size, len(p.rest))
	page, p.rest = p.rest[:n], p.rest[n:]
	return page
}

func (p *pager) fetch(ctx context.Context, ids []int64) error {
	var page Lists
	err := p.db.Read(ctx, pageTimeout, func(tx *Tx) error {
		return tx.Each(p.read.For(ids).Page(pageValues), func(r Row) error { page = listsOf(r); return nil })
	})
	switch {
	case err == nil && len(page[0]) < pageValues:
		return p.deliver(page, len(ids))
	case err != nil && !OutOfMemory(err) && !TimedOut(err):
		return err
	case len(ids) == 1: // a hub
		var pages []Lists
		err := p.db.stream(ctx, p.read.For(ids), func() { pages = nil }, func(l Lists) error { pages = append(pages, l); return nil })
		for i := 0; err == nil && i < len(pages); i++ {
			err = p.deliver(pages[i], 0)
		}
		return err
	}
	p.mu.Lock()
	p.size = min(p.size, len(ids)/2)
	p.mu.Unlock()
	for half := range slices.Chunk(ids, (len(ids)+1)/2) {
		if err := p.fetch(ctx, half); err != nil {
			return err
		}
	}
	return nil
}

func (p *pager) deliver(page Lists, nodes int) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if nodes >= p.size && len(page[0]) < pageValues/8 {
		p.size = min(p.size+p.size/8+1, pageNodes) // the dense stretch may be over
	}
	return p.use(page)
}

// stream runs a whole read in blocks, or in plain rows if the server lacks the
// memory for that. Whenever it starts, or starts over, it calls reset.
func (db *DB) stream(ctx context.Context, read cypher.Columns, reset func(), use func(Lists) error) error {
	run := func(s cypher.Statement) error {
		return db.Read(ctx, 0, func(tx *Tx) error {
			reset()
			return tx.Each(s, func(r Row) error { return use(listsOf(r)) })
		})
	}
	err := run(read.Blocks())
	if OutOfMemory(err) {
		progress.Log(ctx).Info("the server lacks the memory to send this in blocks; reading it row by row, which is slower")
		return run(read.Rows())
	}
	return err
}

// IDs runs a read of node ids, and returns them ascending and each once. A scan
// can repeat a node that changes under it.
func (db *DB) IDs(ctx context.Context, read cypher.Columns) (ids []int64, err error) {
	err = db.stream(ctx, read, func() { ids = ids[:0] }, func(l Lists) error {
		for _, id := range l[0] {
			ids = append(ids, id.(int64))
		}
		return nil
	})
	slices.Sort(ids)
	return slices.Compact(ids), err
}
