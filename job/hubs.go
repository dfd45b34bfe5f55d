package job

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/graph"
)

// maxNamedHubs is how many of the nodes that --max-degree leaves out a warning names.
const maxNamedHubs = 3

// leaveOutHubs takes the nodes with more than MaxDegree neighbours out of p, members and via nodes alike.
// It counts the neighbours once, in the graph as it was read.
func (r *run) leaveOutHubs(ctx context.Context, p *adapter.Projection) error {
	if r.Source.MaxDegree == 0 {
		return nil
	}
	r.hubs = edgefile.Nodes{} // An earlier attempt at a write may have found others.
	g := p.Whole().Undirected()
	var members, others, hubs []uint32
	for u := range uint32(g.NodeCount()) {
		switch {
		case degree(g, u) > r.Source.MaxDegree:
			hubs = append(hubs, u)
		case int(u) < len(p.Keys):
			members = append(members, u)
		default:
			others = append(others, u)
		}
	}
	if len(hubs) == 0 {
		return nil
	}

	r.hubs = keysOfHubs(p, hubs)
	slices.SortStableFunc(hubs, func(u, v uint32) int { return cmp.Compare(degree(g, v), degree(g, u)) })
	largest := hubs[:min(len(hubs), maxNamedHubs)]
	names := r.namesInMessage(ctx, p, largest)
	for i, u := range largest {
		names[i] += fmt.Sprintf(" with %d", degree(g, u))
	}
	r.warn(fmt.Sprintf("nodes left out for having more than --max-degree %d neighbours: %d, led by %s",
		r.Source.MaxDegree, len(hubs), strings.Join(names, ", ")))
	return p.Renumber(ctx, members, others)
}

// keysOfHubs returns the keys of some nodes of the graph that was read. Stored via nodes have none.
func keysOfHubs(p *adapter.Projection, hubs []uint32) (nodes edgefile.Nodes) {
	for _, u := range hubs {
		switch {
		case int(u) < len(p.Keys):
			nodes.Keys = append(nodes.Keys, p.Keys[u])
			nodes.Labels = append(nodes.Labels, keyLabel(p, u))
		case p.Via.Keys != nil:
			nodes.Keys = append(nodes.Keys, p.Via.Keys[int(u)-len(p.Keys)])
			nodes.Labels = append(nodes.Labels, p.Via.Label)
		}
	}
	return nodes
}

func degree(undirected *graph.Graph, u uint32) int {
	neighbours, _ := undirected.Out(u)
	return len(neighbours)
}
