package edgefile

import (
	"context"
	"errors"
	"fmt"

	"github.com/venngraph/venn/edgefile/internal/columns"
	"github.com/venngraph/venn/internal/progress"
)

// readFirstRowLast reads all the other rows, and then the first if they show it to be an edge. The order of the edges
// changes no graph.
func (e *edgeList) readFirstRowLast(ctx context.Context, visit edgeVisitor) error {
	visitRest := visit
	if held := e.FirstRow; held.NeedsEdges() {
		visitRest = func(u, v uint32, weight float64) error {
			held.See(u, v)
			return visit(u, v, weight)
		}
	}
	if err := e.readAllRows(ctx, visitRest); err != nil {
		return err
	}

	verdict, err := e.FirstRow.Judge(columns.Rest{
		Edges:     e.edges,
		Nodes:     int64(e.names.count()),
		HasName:   e.names.hasName,
		LargestID: e.names.largestInteger,
	})
	e.FirstRow = nil // which frees what it has seen
	number := e.firstRow.number
	switch {
	case err != nil:
		return e.errorAt(number, err)
	case !verdict.IsEdge:
		progress.Log(ctx).Info(fmt.Sprintf("line %d gives the counts of the graph, and is no edge", number))
		return nil
	case verdict.Warning != "":
		e.opt.warn(ctx, e.errorAt(number, errors.New(verdict.Warning)).Error())
	}

	if err := e.parseRow(e.firstRow); err != nil {
		return e.errorAt(number, err)
	}
	e.rows++
	visitor := batchVisitor{table: &e.table, visit: visit}
	return visitor.flush(ctx)
}
