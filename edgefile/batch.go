package edgefile

import (
	"context"
	"fmt"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/parallel"
)

const (
	// maxBatchBytes ends a batch early if its names are long.
	maxBatchBytes = 1 << 20
	// lookupRows is the number of rows whose names are looked up together. Their slots must fit in the cache.
	lookupRows = 256
)

// rowBatch holds rows that have been parsed, and whose nodes have no numbers yet.
type rowBatch struct {
	names   nameList // the source and the target of each row, in turn; an empty one is no node
	weights []float64
	lines   []int
	// admitAt, if not 0, is the number of rows in the file so far, with which Options.Admit is due after this batch.
	admitAt int64
}

func (b *rowBatch) add(source, target string, weight float64, line int) {
	b.names.add(source)
	b.names.add(target)
	b.weights = append(b.weights, weight)
	b.lines = append(b.lines, line)
}

func (b *rowBatch) clear() {
	b.names.clear()
	b.weights, b.lines, b.admitAt = b.weights[:0], b.lines[:0], 0
}

// batchVisitor numbers the nodes of one batch and visits its edges, while the next batch is being parsed.
type batchVisitor struct {
	table   *table
	visit   edgeVisitor
	batch   rowBatch   // the one that was started last
	outcome chan error // of that batch; nil once finish has taken it
	numbers []uint32   // scratch space
}

// start finishes the previous batch and, unless that fails, starts on next. It leaves an empty batch in its place.
func (v *batchVisitor) start(ctx context.Context, next *rowBatch) error {
	if err := v.finish(ctx); err != nil {
		return err
	}
	v.batch, *next = *next, v.batch
	next.clear()

	outcome := make(chan error, 1)
	v.outcome = outcome
	if v.table.opt.Workers > 1 {
		go func() { outcome <- parallel.Guard(v.visitBatch)() }()
		return nil
	}
	outcome <- v.visitBatch()
	return v.finish(ctx)
}

// finish waits for the batch that was started last, if it has not done so yet.
func (v *batchVisitor) finish(ctx context.Context) error {
	if v.outcome == nil {
		return nil
	}
	err := <-v.outcome
	v.outcome = nil
	if err != nil {
		return err
	}

	if err := v.table.admitText(); err != nil || v.batch.admitAt == 0 {
		return err
	}
	return v.table.admit(ctx, v.batch.admitAt)
}

// flush visits the rows that are left, and waits for that.
func (v *batchVisitor) flush(ctx context.Context) error {
	if err := v.start(ctx, &v.table.batch); err != nil {
		return err
	}
	return v.finish(ctx)
}

func (v *batchVisitor) visitBatch() error {
	b, names := &v.batch, v.table.names
	edges := len(b.lines)
	for first := 0; first < len(b.lines); first += lookupRows {
		end := min(first+lookupRows, len(b.lines))
		v.numbers = names.numberAll(v.numbers[:0], &b.names, endColumns*first, endColumns*end)
		if names.count() >= graph.MaxNodes {
			err := fmt.Errorf("there are over %d nodes, which is the limit; split the graph", graph.MaxNodes-1)
			return v.table.errorAt(b.lines[end-1], err)
		}

		numbers := v.numbers
		for row := first; row < end; row, numbers = row+1, numbers[endColumns:] {
			if numbers[0] == noNode || numbers[1] == noNode {
				edges--
				continue
			}
			if err := v.visit(numbers[0], numbers[1], b.weights[row]); err != nil {
				return v.table.errorAt(b.lines[row], err)
			}
		}
	}
	v.table.edges += int64(edges)
	return nil
}
