package vicinity

import (
	"context"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/mixture"
)

const (
	// seed is the default of a job, so a graph that is read whole gets the communities of a run with the defaults.
	seed = 1
	// maxCopiedEdges limits the edges in all copies of a subgraph. It is about what a usual region has without copies.
	maxCopiedEdges = 4096
)

// detectAsPart runs mixture on a subgraph of a graph that has wholeNodes nodes.
//
// mixture divides a small graph more finely than it divides the same nodes inside a large graph. So a small
// subgraph, such as a component of twenty nodes, is run beside copies of itself. They stand for the
// rest of the graph, and leave the distributions of degrees and weights as they are.
func detectAsPart(
	ctx context.Context, g *graph.Graph, wholeNodes int64, p mixture.Params, workers int,
) (mixture.Result, error) {
	options := mixture.Options{Seed: seed, Workers: workers}
	copies := copyCount(g, wholeNodes)
	if copies == 1 {
		return mixture.Detect(ctx, g, p, options)
	}
	padded, err := repeated(ctx, g, copies)
	if err != nil {
		return mixture.Result{}, err
	}
	found, err := mixture.Detect(ctx, padded, p, options)
	if err != nil {
		return mixture.Result{}, err
	}

	var b cover.Builder
	for u := range uint32(g.NodeCount()) {
		for _, m := range found.Cover.Of(u) {
			b.Add(u, int64(m.Community), m.Coefficient)
		}
	}
	found.Cover = b.Build(g.NodeCount(), 1)
	return found, nil
}

// copyCount returns how many copies of g fit in the whole graph and in maxCopiedEdges, or else 1.
// It is a power of two, so that a small error in wholeNodes seldom changes it.
func copyCount(g *graph.Graph, wholeNodes int64) int {
	most := min(wholeNodes/int64(g.NodeCount()), maxCopiedEdges/max(g.EdgeCount(), 1))
	copies := 1
	for int64(2*copies) <= most {
		copies *= 2
	}
	return copies
}

// repeated returns some copies of g as one graph. The first copy has the numbers of g.
func repeated(ctx context.Context, g *graph.Graph, copies int) (*graph.Graph, error) {
	b := graph.NewBuilder(graph.Rules{Weighted: g.Weighted()})
	n := uint32(g.NodeCount())
	for node := range uint32(copies) * n {
		u := node % n
		neighbours, weights := g.Out(u)
		for at, v := range neighbours {
			if v < u {
				continue
			}
			if err := b.Add(node, node-u+v, graph.Weight(weights, at)); err != nil {
				return nil, err
			}
		}
	}
	all, _, err := b.Build(ctx, copies*int(n), nil)
	return all, err
}
