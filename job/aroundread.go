package job

import (
	"context"
	"fmt"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/internal/progress"
)

// This file reads the graph for [Around], whole or in part.

// maxSilentRead is the most nodes that Around reads at once without reporting progress.
// Such a read ends before a message would help.
const maxSilentRead = 1000

// graphPart is what has been read of a graph so far.
type graphPart struct {
	engine.Part
	// known has the keys of the nodes whose edges have all been read. They are the first nodes of the part.
	known  *adapter.Projection
	centre uint32
}

// partReader reads the edges of more nodes, and returns the larger part. The nodes are
// numbered as in the part that it returned last. The first call passes none.
type partReader func(missing []uint32) (graphPart, error)

// newPartReader returns the reader that reads least of the source.
func (r *run) newPartReader(ctx context.Context, key string, params engine.Params) (partReader, error) {
	// A node's most similar nodes can lie anywhere, and it can be among theirs.
	asksForPairs := r.Source.NeedsVia() && r.Source.Similarity != "none"
	if r.Source.File != "" || r.Source.Query != "" || asksForPairs {
		projection, err := r.read(ctx)
		if err != nil {
			return nil, err
		}
		centre, err := r.findCentre(ctx, projection, key)
		return r.completeReader(projection, centre), err
	}

	near, err := r.findNear(ctx, key)
	if err != nil {
		return nil, err
	}
	if len(r.Source.Via) > 0 {
		return r.readViaNeighbourhood(ctx, near, params)
	}
	return r.neighbourhoodReader(ctx, near), nil
}

// completeReader has all of a graph already, so that no node is ever missing.
func (r *run) completeReader(projection *adapter.Projection, centre uint32) partReader {
	g := r.clustered(projection)
	whole := graphPart{Part: engine.Part{Graph: g, Whole: sizeOf(g)}, known: projection, centre: centre}
	return func([]uint32) (graphPart, error) { return whole, nil }
}

// findCentre returns the one node of a whole graph that a name means.
func (r *run) findCentre(ctx context.Context, p *adapter.Projection, name string) (uint32, error) {
	nodes := p.Named(name)
	if len(nodes) == 1 {
		return nodes[0], nil
	}
	if len(nodes) > 1 {
		return 0, fmt.Errorf("several labels have a node %q; say which you mean, as in %q",
			name, p.NodeLabels[nodes[0]]+"="+name)
	}

	if p.IDs != nil { // A caller in the database may have given an element id.
		elementIDs, err := r.db.ElementIDs(ctx, p)
		if u := slices.Index(elementIDs, name); u >= 0 || err != nil {
			return uint32(u), err
		}
	}
	return 0, fmt.Errorf("the graph has no node %q; give a name as venn stream prints it", name)
}

// findNear finds the node in the database.
func (r *run) findNear(ctx context.Context, key string) (*adapter.Near, error) {
	defer startTimer(&r.summary.ReadMillis)()
	source := r.databaseSource()
	source.Admit = r.admit
	near, err := r.db.Near(ctx, source, key)
	if err != nil {
		return nil, err
	}
	r.warn(near.Warnings...)
	return near, nil
}

// readViaNeighbourhood reads as far as a search among members and via nodes alike would. It then
// treats what it has read as a whole graph with via nodes.
func (r *run) readViaNeighbourhood(ctx context.Context, near *adapter.Near, params engine.Params) (partReader, error) {
	result, _, err := r.expand(ctx, r.neighbourhoodReader(ctx, near), params)
	if err != nil {
		return nil, err
	}
	r.warn(result.Warnings...)

	defer startTimer(&r.summary.ReadMillis)()
	projection, centre, err := near.Projection(ctx)
	if err != nil {
		return nil, err
	}
	if err := r.planVia(ctx, projection); err != nil {
		return nil, err
	}
	return r.completeReader(projection, centre), nil
}

// neighbourhoodReader reads outwards from a node on demand.
func (r *run) neighbourhoodReader(ctx context.Context, near *adapter.Near) partReader {
	return func(missing []uint32) (graphPart, error) {
		defer startTimer(&r.summary.ReadMillis)()
		if len(missing) > maxSilentRead {
			phase := progress.Start(ctx, fmt.Sprintf("reading around %d nodes", len(missing)), 0)
			defer phase.End()
		}
		if err := near.Widen(ctx, missing); err != nil {
			return graphPart{}, err
		}

		isKnown := make([]bool, near.NodeCount())
		for u := range near.Keys {
			isKnown[u] = true
		}
		wholeSize := engine.Size{Nodes: near.Whole.Nodes, Edges: near.Whole.Edges}
		return graphPart{
			Part:   engine.Part{Graph: near.Graph, Known: isKnown, Whole: wholeSize},
			known:  near.Known(),
			centre: near.Centre,
		}, nil
	}
}
