package engine

import (
	"context"
	"math"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/expansion"
)

func aroundSettings() settings[expansion.Params] {
	return settings[expansion.Params]{expansion.AroundDefaults(), expansion.Paper(), func(p *expansion.Params) []field {
		return append(growthFields(p), boolean(&p.Split, "split", "a community that only the node holds together counts as several"))
	}}
}

// ParseAround is Algorithm.Parse for the parameters of Around.
func ParseAround(given map[string]string) (Params, error) {
	return parse("around", aroundSettings().params(), given)
}

// Part is what has been read of a graph.
type Part struct {
	Graph *graph.Graph
	Known []bool // by node: all its edges are in Graph; nil if that holds for every node
	Whole Size
}

// Around grows the communities of one node by local expansion. If it needs the edges
// of nodes that are not known, it returns those nodes instead, to be called again with more.
func Around(ctx context.Context, part Part, node uint32, p Params) (r Result, missing []uint32, err error) {
	a := localExpansionEntry()
	known := expansion.Part{Graph: algo.Scaled(a.view(part.Graph)), Known: part.Known, Nodes: part.Whole.Nodes}
	// Mutual pairs become one edge, and are taken to be as common elsewhere as here.
	known.Edges = int64(math.Round(float64(part.Whole.Edges) * float64(known.EdgeCount()) / float64(max(part.Graph.EdgeCount(), 1))))
	found, missing, err := expansion.Around(ctx, known, node, aroundSettings().typed(p))
	if err != nil || len(missing) > 0 {
		return r, missing, err
	}
	return Result{Cover: found.Cover(part.Graph.NodeCount(), 1, nil), Converged: true, Warnings: a.Warnings(part.Graph)}, nil, nil
}
